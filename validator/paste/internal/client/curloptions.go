package client

import "strings"

// The options that leave the request's method, target, headers and body alone, from `curl --help all`.
const (
	curlSwitches = "anyauth append basic ca-native cert-status compressed create-dirs digest disable disallow-username-in-url " +
		"fail fail-early fail-with-body false-start follow globoff haproxy-protocol http0.9 http1.0 http1.1 http2 " +
		"http2-prior-knowledge http3 http3-only ignore-content-length include insecure ipv4 ipv6 junk-session-cookies location " +
		"location-trusted negotiate netrc netrc-optional alpn buffer clobber keepalive npn progress-meter sessionid ntlm parallel " +
		"parallel-immediate path-as-is post301 post302 post303 progress-bar proxy-anyauth proxy-basic proxy-digest proxy-insecure " +
		"proxy-negotiate proxy-ntlm proxytunnel raw remote-header-name remote-name remote-name-all remote-time remove-on-error " +
		"retry-all-errors retry-connrefused show-error show-headers silent ssl ssl-allow-beast ssl-auto-client-cert ssl-no-revoke " +
		"ssl-reqd ssl-revoke-best-effort styled-output suppress-connect-headers tcp-fastopen tcp-nodelay tlsv1 tlsv1.0 tlsv1.1 " +
		"tlsv1.2 tlsv1.3 tr-encoding trace-ids trace-time verbose"
	curlSettings = "abstract-unix-socket alt-svc cacert capath cert cert-type ciphers connect-timeout connect-to continue-at " +
		"cookie-jar crlfile curves dns-servers doh-url dump-header engine etag-compare etag-save expect100-timeout hsts interface " +
		"keepalive-time key key-type libcurl limit-rate local-port max-filesize max-redirs max-time netrc-file noproxy output " +
		"output-dir parallel-max pass pinnedpubkey preproxy proto proto-default proto-redir proxy proxy-cacert proxy-cert " +
		"proxy-header proxy-key proxy-user range rate resolve retry retry-delay retry-max-time socks4 socks4a socks5 " +
		"socks5-hostname speed-limit speed-time stderr time-cond tls-max tls13-ciphers trace trace-ascii unix-socket write-out"
	curlRequestOptions = "config cookie data data-ascii data-binary data-raw data-urlencode form form-string header json " +
		"oauth2-bearer referer request request-target upload-file url url-query user user-agent"
	curlShortOptions = "#progress-bar 0http1.0 1tlsv1 4ipv4 6ipv6 :next Auser-agent Ccontinue-at Ddump-header Ecert Fform Gget " +
		"Hheader Ihead Jremote-header-name Kconfig Llocation Nno-buffer Oremote-name Rremote-time Sshow-error Tupload-file " +
		"Uproxy-user Xrequest Yspeed-limit Zparallel bcookie ccookie-jar ddata ereferer ffail ggloboff iinclude " +
		"jjunk-session-cookies kinsecure mmax-time nnetrc ooutput pproxytunnel qdisable rrange ssilent uuser vverbose " +
		"wwrite-out xproxy yspeed-time ztime-cond"
)

func curlLongName(short byte) string {
	for option := range strings.SplitSeq(curlShortOptions, " ") {
		if option[0] == short {
			return option[1:]
		}
	}
	return ""
}

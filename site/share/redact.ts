// Removes credentials from text that is about to be shared. A secret becomes a placeholder, which the engine takes
// as valid, and its scheme ("Bearer") stays. Every repeat is bounded or anchored: the text may be long.

const removed = "{{removed}}";

const secretName = String.raw`(?<![\w-])[\w-]{0,40}?(?:authorization|cookies?|api[-_]?key|subscription[-_]?key|token|secret|passw(?:or)?d|assertion|jwt)(?![\w-])`;
// A quote as bash, cmd (^"), PowerShell or a JSON string (\") writes it.
const quote = String.raw`[\\^\x60]{0,3}["'\x60]`;
const between = String.raw`\\.|(?!\k<quote>)[^\r\n]`;
const quoted = String.raw`(?<secret>(?:(?!\k<quote>)(?:${between})){1,20000})`;

/** In each pattern `lead` is kept and `secret`, which follows it, is removed. */
const patterns = [
  // A header line, perhaps after curl's ">" or a comment mark, with any folded lines.
  String.raw`(?<lead>^[ \t>#/*<-]{0,40}${secretName}[ \t]*:[ \t]*)(?![ \t"'\x60])(?<secret>.+(?:\r?\n[ \t]+[^\s:"'<{-]+[ \t]*$)*)`,
  // A header inside a string: -H 'Authorization: ...'.
  String.raw`(?<lead>(?<quote>${quote})${secretName}[ \t]*:[ \t]*)${quoted}`,
  // A name beside a string: "Authorization": "...", add("Cookie", "..."), ["apikey"] = "...", TOKEN="...".
  String.raw`(?<lead>${secretName}(?:(?:${quote}\]?)?\s{0,20}(?:=>|:=|[:=])|${quote}\s{0,20},|\()\s{0,40}(?:\[\s{0,40})?[@$f]?(?<quote>${quote}))${quoted}(?!\k<quote>[ \t]*:)(?=\k<quote>)`,
  // HAR files and Postman collections.
  String.raw`(?<lead>"(?:name|key)"\s{0,20}:\s{0,20}"${secretName}"\s{0,20},\s{0,80}"value"\s{0,20}:\s{0,20}(?<quote>"))${quoted}`,
  // Swift and Objective-C name the field after its value.
  `(?<lead>(?:add|set)Value[(:]@?(?<quote>"))${quoted}(?=",? forHTTPHeaderField: ?@?"${secretName})`,
  // .NET's constructors, as in a browser's "Copy as PowerShell".
  String.raw`(?<lead>(?:Cookie|AuthenticationHeaderValue|NetworkCredential|BasicAuth|auth ?= ?)\(["'][^"'\n]{0,200}["'], ?(?<quote>["']))${quoted}`,
  // The credential options of curl and wget, quoted or bare.
  String.raw`(?<lead>(?<!\S)(?:-[a-zA-Z]{0,5}[uUb][ \t]*|--(?:user|proxy-user|cookie|oauth2-bearer|pass|(?:http-)?password)[ \t=]+)\$?(?<quote>${quote}))${quoted}`,
  String.raw`(?<lead>(?<!\S)(?:-[sSvkLif]{0,5}[uUb][ \t]*(?=\S{0,200}[:=])|--(?:user|proxy-user|cookie|oauth2-bearer|pass|(?:http-)?password)[ \t=]+))(?!\$?${quote})(?<secret>\S+)`,
  // A query parameter, a form field, a variable, or a header in the middle of a log line.
  String.raw`(?<lead>(?<![\w-])(?:set-)?cookie(?:: ?|=))(?![ \t]|${quote})(?<secret>[^\s"';]+(?:; ?[^\s"';]+)*)`,
  String.raw`(?<lead>${secretName}(?:[ \t]?=[ \t]?|:[ \t]?))(?![>=[{]|[@$f]?${quote})(?<secret>(?:(?:Bearer|Basic) )?[^\s&"'\x60^,;\\]+)`,
  String.raw`(?<lead>\bBearer(?: +|%20))(?<secret>[\w.~+/-]{8,}=*)`,
  // A password in a URL.
  String.raw`(?<lead>://)(?<secret>[^\s/:@"']{1,200}:[^\s/@"']{1,200})(?=@)`,
].map((source) => new RegExp(source, "gim"));

const jwt = /(?<![\w-])eyJ[\w-]{5,}\.[\w-]*\.[\w.-]*/g;
const scheme = /^(?:Bearer|Basic|Digest|Negotiate|NTLM)(?:[ \t]+|$)/i;
const harmless = /^(?:|\{\{[^{}]*\}\}|\$\{\w+\}|\$[A-Z_]+)$/;

export interface Redacted {
  text: string;
  /** How many secrets were removed. */
  removals: number;
}

export function redact(original: string): Redacted {
  let removals = 0;
  let text = original;
  for (const pattern of patterns) {
    text = text.replace(pattern, (whole, ...rest) => {
      const { lead, secret } = rest.at(-1) as { lead: string; secret: string };
      const kept = scheme.exec(secret)?.[0] ?? "";
      if (harmless.test(secret.slice(kept.length).trim())) return whole;
      removals++;
      return lead + kept + removed;
    });
  }
  text = text.replace(jwt, () => {
    removals++;
    return removed;
  });
  return { text, removals };
}

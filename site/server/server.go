// Package server serves the built site from any file system, with the headers that netlify.toml gives it.
package server

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"
)

// Listen listens on a loopback port, or on a free one if that port is 0 or cannot be had.
func Listen(port int) (net.Listener, error) {
	if port < 0 || port > 65535 {
		return nil, fmt.Errorf("%d is not a port: give one from 0 to 65535", port)
	}
	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		return net.Listen("tcp", "127.0.0.1:0")
	}
	return listener, nil
}

// Serve serves the site until the context ends.
func Serve(ctx context.Context, listener net.Listener, site fs.FS) error {
	server := &http.Server{Handler: Handler(site), ReadHeaderTimeout: 10 * time.Second}
	stop := context.AfterFunc(ctx, func() { _ = server.Close() })
	defer stop()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// Handler serves the site's files, index.html for a folder, and 404.html for anything else.
// It can be mounted under a sub-path with [http.StripPrefix].
func Handler(site fs.FS) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		setHeaders(w.Header(), r.URL.Path)
		if r.Method != http.MethodGet && r.Method != http.MethodHead {
			w.Header().Set("Allow", "GET, HEAD")
			http.Error(w, "This server only serves files.", http.StatusMethodNotAllowed)
			return
		}
		name := strings.TrimPrefix(r.URL.Path, "/")
		if name == "" || strings.HasSuffix(name, "/") {
			name += "index.html"
		}
		if data, err := fs.ReadFile(site, name); err == nil {
			if contentType, ok := contentTypes[path.Ext(name)]; ok {
				w.Header().Set("Content-Type", contentType)
			}
			http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
			return
		}
		if _, err := fs.Stat(site, name+"/index.html"); err == nil {
			// The address is relative so that it holds under a sub-path.
			folder := url.URL{Path: "./" + path.Base(name) + "/", RawQuery: r.URL.RawQuery}
			w.Header().Set("Location", folder.String())
			w.WriteHeader(http.StatusMovedPermanently)
			return
		}
		notFound(w, site)
	})
}

func setHeaders(header http.Header, path string) {
	header.Set("Cache-Control", "no-cache")
	for _, rule := range headerRules {
		if rule.matches(path) {
			for name, value := range rule.values {
				header.Set(name, value)
			}
		}
	}
}

func notFound(w http.ResponseWriter, site fs.FS) {
	page, err := fs.ReadFile(site, "404.html")
	if err != nil {
		page = []byte("Not found\n")
	}
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("Content-Type", contentTypes[".html"])
	w.WriteHeader(http.StatusNotFound)
	_, _ = w.Write(page) // The visitor has gone; there is no one to tell.
}

package server

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/wire"
)

func forbidden(reason, format string, args ...any) error {
	return refusalf(reason, wire.StatusForbidden, http.StatusForbidden, format, args...)
}

// guard refuses the requests that the server's owner is unlikely to have meant to allow.
func (h *Handler) guard(r *http.Request) error {
	if local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr); ok {
		switch {
		case local.IP.IsLoopback() && !h.knowsHost(r.Host):
			// A page whose name has been made to resolve to this machine has itself as its origin and its host.
			return forbidden("host", "the host %.100q is not one of the server's names", r.Host)
		case !local.IP.IsLoopback() && h.options.Authenticate == nil && !h.options.AllowAnonymous:
			return forbidden("address", "the server has no passwords, and so answers only on a loopback address")
		}
	}
	origin := r.Header.Get("Origin")
	if origin != "" && !isOwnOrigin(origin, r.Host) && !h.listsOrigin(origin) {
		return forbidden("origin", "pages from %.100q may not use this server", origin)
	}
	return nil
}

func (h *Handler) knowsHost(host string) bool {
	name := strings.TrimSuffix(strings.ToLower((&url.URL{Host: host}).Hostname()), ".")
	if address, err := netip.ParseAddr(name); err == nil && (address.IsLoopback() || address.IsUnspecified()) {
		return true
	}
	return name == "localhost" || strings.HasSuffix(name, ".localhost") ||
		slices.ContainsFunc(h.options.Hosts, func(known string) bool { return strings.EqualFold(known, name) || strings.EqualFold(known, host) })
}

// isOwnOrigin leaves the scheme out, since a proxy may have taken off the TLS.
func isOwnOrigin(origin, host string) bool {
	scheme, originHost, _ := strings.Cut(origin, "://")
	usualPort := ":80"
	if scheme == "https" || scheme == "wss" {
		usualPort = ":443"
	}
	return originHost != "" && strings.EqualFold(strings.TrimSuffix(originHost, usualPort), strings.TrimSuffix(host, usualPort))
}

func (h *Handler) listsOrigin(origin string) bool {
	return slices.ContainsFunc(h.options.Origins, func(listed string) bool { return strings.EqualFold(strings.TrimSuffix(listed, "/"), origin) })
}

// allowOrigin lets a page from a listed origin read the response, and answers its browser's question whether it may ask.
func (h *Handler) allowOrigin(w http.ResponseWriter, r *http.Request) (answered bool) {
	origin := r.Header.Get("Origin")
	if origin == "" || !h.listsOrigin(origin) {
		return false
	}
	header := w.Header()
	header.Set("Access-Control-Allow-Origin", origin)
	header.Add("Vary", "Origin")
	if r.Method != http.MethodOptions {
		return false
	}
	header.Set("Access-Control-Allow-Methods", "GET, POST")
	header.Set("Access-Control-Allow-Headers", "Accept, Authorization, Content-Type")
	header.Set("Access-Control-Max-Age", "600")
	w.WriteHeader(http.StatusNoContent)
	return true
}

// guardQuery refuses a query that another site's page caused with a link or an image, for which a browser sends
// no Origin. Such a link may still lead to a page of the server's, so this is not part of guard.
func guardQuery(r *http.Request) error {
	site := r.Header.Get("Sec-Fetch-Site")
	if r.Header.Get("Origin") == "" && (site == "cross-site" || site == "same-site") {
		return forbidden("origin", "a query may not come from a link on another site")
	}
	return nil
}

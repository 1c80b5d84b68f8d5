package replica

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/nats-io/nats.go"
)

// A location is a parsed URL. Its secrets are only in its options, so that no message can show them.
type location struct {
	scheme  string
	hosts   []string
	name    string
	options []nats.Option
}

func (l location) String() string {
	return l.scheme + "://" + strings.Join(l.hosts, ",") + "/" + l.name
}

func (l location) servers() string {
	return l.scheme + "://" + strings.Join(l.hosts, ","+l.scheme+"://")
}

var (
	validName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)
	validHost = regexp.MustCompile(`^([A-Za-z0-9_.-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]{1,5})?$`)
)

// badURL quotes nothing, since any part of a malformed URL may be a password.
func badURL(fault string) error {
	return fmt.Errorf("the URL of a replicated database is nats://HOST:PORT/NAME or tls://HOST:PORT/NAME, but %s", fault)
}

// parseLocation does not use url.Parse, which takes no list of hosts and quotes the whole URL in its errors.
func parseLocation(text string) (location, error) {
	scheme, rest, _ := strings.Cut(text, "://")
	l := location{scheme: strings.ToLower(scheme)}
	if l.scheme != "nats" && l.scheme != "tls" {
		return l, badURL("this one starts otherwise")
	}
	rest, query, _ := strings.Cut(rest, "?")
	if at := strings.LastIndex(rest, "@"); at >= 0 {
		if err := l.addCredentials(rest[:at]); err != nil {
			return l, err
		}
		rest = rest[at+1:]
	}
	hosts, name, _ := strings.Cut(rest, "/")
	l.hosts, l.name = strings.Split(hosts, ","), name
	for _, host := range l.hosts {
		if !validHost.MatchString(host) {
			return l, badURL("a host or port is missing or malformed")
		}
	}
	if !validName.MatchString(name) {
		return l, badURL("its NAME is not 1 to 64 letters, digits, - and _")
	}
	err := l.addFiles(query)
	return l, err
}

func (l *location) addCredentials(text string) error {
	if strings.Contains(text, "://") {
		return badURL("the scheme and the credentials stand once, before all hosts")
	}
	first, second, hasPassword := strings.Cut(text, ":")
	user, userErr := url.PathUnescape(first)
	password, passwordErr := url.PathUnescape(second)
	switch {
	case userErr != nil || passwordErr != nil:
		return badURL("a % in its credentials is not written as %25")
	case hasPassword:
		l.options = append(l.options, nats.UserInfo(user, password))
	default:
		l.options = append(l.options, nats.Token(user))
	}
	return nil
}

func (l *location) addFiles(query string) error {
	files, err := url.ParseQuery(query)
	if err != nil {
		return badURL("its parameters are malformed")
	}
	if files.Has("cert") != files.Has("key") {
		return badURL("the parameters cert and key go together")
	}
	for name := range files {
		switch file := files.Get(name); name {
		case "creds":
			l.options = append(l.options, nats.UserCredentials(file))
		case "nkey":
			l.options = append(l.options, nkeyFile(file))
		case "ca":
			l.options = append(l.options, nats.RootCAs(file))
		case "cert":
			l.options = append(l.options, nats.ClientCert(file, files.Get("key")))
		case "key":
		default:
			return badURL("it has a parameter other than creds, nkey, ca, cert and key")
		}
	}
	return nil
}

func nkeyFile(path string) nats.Option {
	return func(options *nats.Options) error {
		set, err := nats.NkeyOptionFromSeed(path)
		if err != nil {
			return errors.New("the parameter nkey does not name a readable file with a user's seed") // it may be the seed itself
		}
		return set(options)
	}
}

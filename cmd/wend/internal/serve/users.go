package serve

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/wendgraph/wend/internal/base/text"
)

// users has a hash of each user's password, so that a comparison takes the same time whatever their lengths.
type users map[string][sha256.Size]byte

func (u users) accepts(user, password string) bool {
	want, known := u[user]
	got := sha256.Sum256([]byte(password))
	return subtle.ConstantTimeCompare(want[:], got[:]) == 1 && known
}

// readUsers gathers the users of the file and of the environment. No error quotes a line, which may be a password.
func readUsers(config Config) (users, error) {
	known := users{}
	if config.Credentials != "" {
		content, err := readText(config.Credentials)
		if err != nil {
			return nil, err
		}
		if err := known.addLines(content); err != nil {
			return nil, fmt.Errorf("%s: %w", config.Credentials, err)
		}
	}
	if config.User != "" {
		known[config.User] = sha256.Sum256([]byte(config.Password))
	}
	return known, nil
}

func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	content, err := io.ReadAll(text.UnixLines(text.NewReader(file, "")))
	return string(content), err
}

func (u users) addLines(content string) error {
	for i, line := range strings.Split(content, "\n") {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		user, password, _ := strings.Cut(line, ":")
		if user == "" || password == "" {
			return fmt.Errorf("line %d is not USER:PASSWORD", i+1)
		}
		if _, taken := u[user]; taken {
			return fmt.Errorf("line %d names a user again", i+1)
		}
		u[user] = sha256.Sum256([]byte(password))
	}
	if len(u) == 0 {
		return errors.New("it has no line USER:PASSWORD")
	}
	return nil
}

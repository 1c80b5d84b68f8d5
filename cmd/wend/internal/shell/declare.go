package shell

import (
	"context"
	"errors"
	"strings"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/graph"
)

// cutKind takes apart "KIND SUBJECT". The subject needs no quotes, since it is the rest of the line, and may have them.
func cutKind(text string) (graph.DeclarationKind, string) {
	kind, subject, _ := strings.Cut(text, " ")
	if words, err := splitWords(subject); err == nil && len(words) == 1 {
		subject = words[0]
	}
	return graph.DeclarationKind(strings.ToLower(kind)), strings.TrimSpace(subject)
}

var errNoSubject = errors.New("give a kind and a subject, such as index name or unique user.email")

func (s *shell) declare(ctx context.Context, rest string) error {
	if rest == "" {
		return s.Runner.Declare(ctx)
	}
	kind, subject := cutKind(rest)
	if subject == "" {
		return errNoSubject
	}
	d, err := database.ParseDeclaration(kind, subject)
	if err != nil {
		return err
	}
	return s.Runner.Declare(ctx, d)
}

func (s *shell) undeclare(ctx context.Context, rest string) error {
	kind, subject := cutKind(rest)
	if subject == "" {
		return errNoSubject
	}
	if s.Runner.Server != nil {
		return runner.ErrOnServer
	}
	return s.Runner.DB.Undeclare(ctx, kind, subject)
}

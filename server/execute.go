package server

import (
	"context"
	"net/http"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/session"
	"github.com/wendgraph/wend/internal/wire"
)

// decode reads a request within the server's limits. It returns one, for its ID, even with an error.
func (h *Handler) decode(format wire.Format, message []byte, share *limit.Share) (*wire.Request, error) {
	limits := h.db.Limits()
	q, err := format.DecodeRequest(message, wire.Limits{Depth: limits.Nesting + 1, Memory: limits.Memory, Share: share})
	if err != nil {
		return q, decodingFailure(err)
	}
	return q, nil
}

var (
	processors = []string{"", wire.ProcessorTraversal, wire.ProcessorSession}
	languages  = []string{"", "gremlin-lang", "gremlin-groovy", "gremlin"}
)

// check finds what is wrong with a request before it runs.
func check(q *wire.Request) error {
	const longestSessionID = 256
	for _, source := range q.Aliases.Pairs() {
		if source.Text() != "g" {
			return invalidf("the server has no traversal source %.60q: its only one is g", source.String())
		}
	}
	switch {
	case !slices.Contains(processors, q.Processor):
		return invalidf("the processor %.60q is not known", q.Processor)
	case (q.Processor == wire.ProcessorSession || q.Op == wire.OpClose) && q.Session == "", len(q.Session) > longestSessionID:
		return invalidf("the request needs the argument session, of at most %d bytes", longestSessionID)
	case q.Op == wire.OpClose:
		return nil
	case q.Op != wire.OpEval && q.Op != wire.OpBytecode:
		return refusalf("", wire.StatusUnknownOp, http.StatusBadRequest, "the operation %.60q is not known", q.Op)
	case q.Op == wire.OpEval && q.Gremlin.Value().Kind() != graph.KindString:
		return invalidf("the request needs a script as its argument gremlin")
	case q.Op == wire.OpEval && !slices.Contains(languages, q.Language):
		return invalidf("the language %.60q is not known: use gremlin-lang", q.Language)
	case q.Op == wire.OpBytecode && q.Gremlin.Kind() != gremlin.ArgProgram:
		return invalidf("the request needs bytecode as its argument gremlin")
	case q.Op == wire.OpBytecode && q.Aliases.Len() == 0:
		return invalidf("a request with bytecode needs the argument aliases, such as {g: g}")
	case q.Op == wire.OpBytecode && q.Session == "" && startsWith(q.Gremlin.Program(), "tx"):
		return refusalf("", wire.StatusSerialization, http.StatusBadRequest, "tx() needs a session: outside one, each request is a transaction")
	}
	return nil
}

func startsWith(p gremlin.Program, step string) bool {
	return len(p.Steps) > 0 && p.Steps[0].Name == step
}

// execute runs a checked request in a session, and leaves the last batch of its rows in the answer.
func (j *job) execute(ctx context.Context, s *session.Session, q *wire.Request, a *answer) error {
	request := session.Request{Gremlin: q.Gremlin, Bindings: q.Bindings, HasElements: q.HasElements, Commit: q.Session == "" || q.ManageTransaction}
	j.operation = q.Op
	j.query = func() string {
		if q.Op == wire.OpEval {
			return q.Gremlin.Value().Text()
		}
		return q.Gremlin.Program().String()
	}
	a.job, a.options = j, q.Options
	a.options.SetFrom(q.Gremlin.Program())
	a.style.Traversers, a.style.MaxBytes, a.style.Share = q.Op == wire.OpBytecode, j.h.limits.ResponseSize, j.share
	return j.run(ctx, a.options.Timeout, func(ctx context.Context) error {
		a.ctx = ctx
		if err := s.Run(ctx, request, a); err != nil || !a.isProfile {
			return err
		}
		return a.batch.AddProfile(a.profile)
	})
}

package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"

	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server/internal/explorer"
)

// addExplorerRoutes adds the page and what it asks for. The page names them all by relative URLs, so it works
// under any prefix. Its questions are all POSTs, which a browser cannot send from another site without an Origin.
func (h *Handler) addExplorerRoutes() {
	for name, serve := range map[string]jobFunc{
		"query":      answerJSON(explorer.Explorer.Query),
		"schema":     answerJSON(explorer.Explorer.Schema),
		"words":      answerJSON(explorer.Explorer.Words),
		"details":    answerJSON(explorer.Explorer.Details),
		"neighbours": answerJSON(explorer.Explorer.Neighbours),
	} {
		h.routes.Handle("POST /explorer/"+name, h.loggedIn(h.admitted(serve)))
	}
	h.routes.Handle("GET /{$}", h.loggedIn(servePageFile("index.html")))
	files, _ := fs.ReadDir(explorer.Files, "page") // which is embedded, and so is there
	for _, file := range files {
		if file.Name() != "index.html" {
			h.routes.Handle("GET /explorer/"+file.Name(), h.loggedIn(servePageFile(file.Name())))
		}
	}
}

func servePageFile(name string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", explorer.Policy)
		w.Header().Set("Referrer-Policy", "no-referrer")
		http.ServeFileFS(w, r, explorer.Files, "page/"+name)
	})
}

// answerJSON makes a route of a method whose question and answer are JSON.
func answerJSON[Question, Answer any](answer func(explorer.Explorer, context.Context, Question) (Answer, error)) jobFunc {
	return func(j *job, w http.ResponseWriter, r *http.Request, body []byte) error {
		j.operation = "explorer"
		j.query = func() string { return string(body) }
		var question Question
		if err := json.Unmarshal(body, &question); err != nil {
			return invalidf("the request is not the JSON that %s takes: %w", r.URL.Path, err)
		}
		var message []byte
		err := j.run(r.Context(), 0, func(ctx context.Context) error {
			result, err := answer(j.explorer(), ctx, question)
			if err != nil {
				return explorerFailure(err)
			}
			message, err = json.Marshal(result)
			return err
		})
		if err != nil {
			return err
		}
		if most := j.h.limits.ResponseSize; len(message) > most {
			return fmt.Errorf("%w: the response is longer than %d bytes", limit.ErrExceeded, most)
		}
		if err := j.share.Take(int64(len(message))); err != nil {
			return err
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(message) // it fails only if the client has gone
		return nil
	}
}

func (j *job) explorer() explorer.Explorer {
	release := cmp.Or(j.h.options.AgdbRelease, agdb.Release013)
	return explorer.Explorer{DB: j.h.db, Agdb: agdb.New(j.h.db).WithRelease(release), Options: j.h.sessionOptions(j.share)}
}

func explorerFailure(err error) error {
	switch {
	case errors.Is(err, explorer.ErrRequest):
		return invalidf("%w", err)
	case errors.Is(err, explorer.ErrGone):
		return refusalf("", wire.StatusInvalidRequest, http.StatusNotFound, "%w", err)
	}
	return err
}

// Package query finds the plan for a program: in the database's cache if a query of the same shape has run
// before, and else by compiling it.
package query

import (
	"sync"
	"sync/atomic"

	"github.com/wendgraph/wend/internal/sharing/cache"
	"github.com/wendgraph/wend/internal/steps"
)

// A Compiler is a language that users can add to, with the cache of its plans. It is safe for concurrent use.
//
// gremlin.Compiler is defined as this type, so (*query.Compiler)(db.Compiler()) leads to a database's cache.
type Compiler struct {
	current  atomic.Pointer[Edition]
	defining sync.Mutex
	cache    atomic.Pointer[cache.Cache]
}

// An Edition is the language as it stands between two changes.
type Edition struct {
	steps.Language
	Revision uint64
}

// NewCompiler returns a compiler that begins with a language.
func NewCompiler(language *steps.Language) *Compiler {
	c := new(Compiler)
	c.current.Store(&Edition{Language: *language})
	return c
}

// Edition returns the language as it is now.
func (c *Compiler) Edition() *Edition { return c.current.Load() }

// Extend replaces the language by a changed copy, so that a compilation under way is not disturbed.
// After an error nothing has changed.
func (c *Compiler) Extend(change func(*steps.Language) error) error {
	c.defining.Lock()
	defer c.defining.Unlock()
	next := *c.Edition()
	if err := change(&next.Language); err != nil {
		return err
	}
	next.Revision++
	c.current.Store(&next)
	return nil
}

// Cache returns the cache, which is made when it is first needed.
func (c *Compiler) Cache() *cache.Cache {
	if c.cache.Load() == nil {
		c.cache.CompareAndSwap(nil, new(cache.Cache))
	}
	return c.cache.Load()
}

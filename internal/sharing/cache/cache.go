// Package cache holds what a database remembers of recent queries, in all its languages: parsed texts and plans.
// It never holds a result.
//
// It is built like a processor's cache. The hash of a key picks one set of a few places, and a new entry takes a
// free place there or a random one. So the size is fixed, and a hit takes no lock and writes nothing.
package cache

import (
	"hash/maphash"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"unsafe"
)

// A Section keeps the keys of one user of the cache apart from those of the others.
type Section uint8

// The sections, by what their values are.
const (
	GremlinText Section = iota
	GremlinOutline
	GremlinPlan
	AgdbPlan
	EQLText
)

const (
	sets, ways = 512, 8

	// LongestKey is the length past which nothing is cached. What an entry holds grows with its key, so
	// keys that are not short compete for a few of the sets.
	LongestKey   = 8 << 10
	shortKey     = 1 << 10
	setsWhenLong = sets / 8
)

// A Cache is safe for concurrent use. The zero Cache is empty.
type Cache struct {
	places [sets][ways]atomic.Pointer[entry]
}

type entry struct {
	hash    uint64
	section Section
	key     string
	value   any
}

var seed = maphash.MakeSeed()

func (c *Cache) setOf(hash uint64, length int) *[ways]atomic.Pointer[entry] {
	if length > shortKey {
		return &c.places[hash%setsWhenLong]
	}
	return &c.places[hash%sets]
}

// Get returns the value of a key, or nil.
func (c *Cache) Get(section Section, key string) any {
	if len(key) > LongestKey {
		return nil
	}
	hash := maphash.String(seed, key)
	set := c.setOf(hash, len(key))
	for i := range set {
		if e := set[i].Load(); e != nil && e.hash == hash && e.section == section && e.key == key {
			return e.value
		}
	}
	return nil
}

// GetBytes is Get without a copy of the key.
func (c *Cache) GetBytes(section Section, key []byte) any {
	return c.Get(section, unsafe.String(unsafe.SliceData(key), len(key))) // Get does not keep it
}

// Put sets the value of a key, until another key takes its place.
func (c *Cache) Put(section Section, key string, value any) {
	if len(key) > LongestKey {
		return
	}
	hash := maphash.String(seed, key)
	set, place := c.setOf(hash, len(key)), rand.IntN(ways)
	for i := range set { // places fill in order and are never emptied, so the key is not beyond a free one
		if e := set[i].Load(); e == nil || e.section == section && e.key == key {
			place = i
			break
		}
	}
	set[place].Store(&entry{hash, section, strings.Clone(key), value})
}

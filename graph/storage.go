package graph

import (
	"iter"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// This file joins the model to its storage, which has twins of Value and Kind so that it need not import this package.

func (v Value) stored() storage.Value {
	return storage.ValueOf(v.ptr, v.bits, v.aux, storage.Kind(v.kind))
}

func fromStorage(v storage.Value) Value {
	ptr, bits, aux, kind := v.Fields()
	return Value{ptr, bits, tag{aux: aux, kind: Kind(kind)}}
}

func (k Kind) stored() storage.Kind { return storage.Kind(k) }

func (g *Graph) table(kind Kind) *storage.Table { return g.version.Table(kind.stored()) }

func (g *Graph) keyName(key uint32) Value { return fromStorage(g.version.KeyName(key)) }

func init() {
	model := &storage.Model
	model.Hash = func(v storage.Value) uint64 { return fromStorage(v).Hash() }
	model.Equal = func(a, b storage.Value) bool { return fromStorage(a).Equal(fromStorage(b)) }
	model.Describe = func(v storage.Value) string { return fromStorage(v).String() }
	model.KindName = func(k storage.Kind) string { return Kind(k).String() }
	model.Bytes = func(v storage.Value) int64 { return fromStorage(v).Footprint().Bytes - valueBytes }
	model.CheckStorable = func(v storage.Value) error { return fromStorage(v).checkStorable() }
	model.Float = func(v storage.Value) float64 { return fromStorage(v).Float() }
	model.CheckDeclaration = func(d stored.Declaration) error { return declarationOf(d).check() }
	model.DistinctMap = func(keys []storage.Value, valueAt func(int) storage.Value) storage.Value {
		return distinctKeysMap(storage.Cast[[]Value](keys), storage.Cast[func(int) Value](valueAt)).stored()
	}
	model.Replay = func(version *storage.Version, changes iter.Seq[stored.Change[storage.Value, Handle]]) error {
		return storage.Cast[*Graph](version).replay(storage.Cast[iter.Seq[change]](changes))
	}
}

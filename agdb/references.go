package agdb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// RunBatch is [DB.Run] as agdb's server does it: the alias ":N" stands for the elements of the statement's result N,
// counted from 0. In a list of ids, or in an Ids condition that is not nested, it stands for all of them, and as
// an origin or a destination for the first. A query for edge counts takes it as an ordinary alias.
func (db *DB) RunBatch(ctx context.Context, s Statement) ([]Result, error) {
	return db.run(ctx, s, func(q Query, earlier []Result) (Query, error) {
		r := references{results: earlier, room: db.db.Limits().Memory / int64(unsafe.Sizeof(QueryID{}))}
		q = r.query(q)
		return q, r.err
	})
}

// references replaces the references to earlier results in a copy of one query. Its first error stands.
type references struct {
	results []Result
	room    int64 // how many more ids it may make
	err     error
}

func (r *references) query(query Query) Query {
	switch q := query.(type) {
	case SearchQuery:
		return r.search(q)
	case InsertAliasesQuery:
		q.IDs = r.ids(q.IDs)
		return q
	case InsertEdgesQuery:
		q.IDs, q.From, q.To = r.ids(q.IDs), r.ids(q.From), r.ids(q.To)
		return q
	case InsertNodesQuery:
		q.IDs = r.ids(q.IDs)
		return q
	case InsertValuesQuery:
		q.IDs = r.ids(q.IDs)
		return q
	case RemoveQuery:
		return RemoveQuery{r.ids(q.IDs)}
	case RemoveValuesQuery:
		return RemoveValuesQuery{q.Keys, r.ids(q.IDs)}
	case SelectAliasesQuery:
		return SelectAliasesQuery{r.ids(q.IDs)}
	case SelectKeysQuery:
		return SelectKeysQuery{r.ids(q.IDs)}
	case SelectKeyCountQuery:
		return SelectKeyCountQuery{r.ids(q.IDs)}
	case SelectValuesQuery:
		return SelectValuesQuery{q.Keys, r.ids(q.IDs)}
	}
	return query
}

func (r *references) ids(ids QueryIDs) QueryIDs {
	if ids.Search != nil {
		ids.Search = new(r.search(*ids.Search))
	}
	ids.List = r.list(ids.List)
	return ids
}

func (r *references) search(q SearchQuery) SearchQuery {
	q.Origin, q.Destination = r.first(q.Origin), r.first(q.Destination)
	q.Conditions = slices.Clone(q.Conditions)
	for i := range q.Conditions {
		q.Conditions[i].IDs = r.list(q.Conditions[i].IDs)
	}
	return q
}

func (r *references) list(ids []QueryID) (replaced []QueryID) {
	for _, id := range ids {
		elements, isReference := r.elements(id)
		if !isReference {
			replaced = append(replaced, id)
		}
		r.room -= int64(len(elements))
		if r.room < 0 {
			r.fail(fmt.Errorf("%w: the references stand for more ids than the memory budget holds", ErrLimit))
			return nil
		}
		for _, e := range elements {
			replaced = append(replaced, ByID(e.ID))
		}
	}
	return replaced
}

func (r *references) first(id QueryID) QueryID {
	elements, isReference := r.elements(id)
	if len(elements) > 0 {
		return ByID(elements[0].ID)
	}
	if isReference {
		r.fail(notFound("the result that %s refers to has no element", id))
	}
	return id
}

// elements returns what an id refers to, and reports whether it is a reference at all.
func (r *references) elements(id QueryID) ([]Element, bool) {
	alias, _ := id.Alias()
	digits, hasColon := strings.CutPrefix(alias, ":")
	n, err := strconv.ParseUint(digits, 10, 64)
	switch {
	case !hasColon || err != nil:
		return nil, false
	case n >= uint64(len(r.results)):
		r.fail(notFound("%s refers to result '%d', and there are %d so far", id, n, len(r.results)))
		return nil, true
	}
	return r.results[n].Elements, true
}

func (r *references) fail(err error) { r.err = cmp.Or(r.err, err) }

package agdb

import (
	"github.com/wendgraph/wend/internal/storage/raw"
)

// removeOne makes a change that counts as one removal.
func (j *job) removeOne(change func() error) error {
	if err := j.write(); err != nil {
		return err
	}
	j.result.Result--
	return change()
}

func (q RemoveQuery) outline() (action, QueryIDs) { return remove, q.IDs.unlisted() }

func (q RemoveQuery) apply(j *job, found []ref) (err error) {
	for _, id := range q.IDs.List {
		if e, ok := id.find(j.graph); ok {
			found = append(found, refTo(e))
		}
	}
	for i := 0; i < len(found) && err == nil; i++ {
		if e := found[i].in(j.graph); e.Exists() {
			err = j.removeOne(e.Delete)
		}
	}
	return err
}

func (RemoveAliasesQuery) outline() (action, QueryIDs) { return removeAliases, QueryIDs{} }

func (q RemoveAliasesQuery) apply(j *job, _ []ref) (err error) {
	for i := 0; i < len(q.Aliases) && err == nil; i++ {
		if node, ok := j.graph.Aliased(q.Aliases[i]); ok {
			err = j.removeOne(func() error { return node.SetAlias("") })
		}
	}
	return err
}

func (RemoveIndexQuery) outline() (action, QueryIDs) { return removeIndex, QueryIDs{} }

func (q RemoveIndexQuery) apply(j *job, _ []ref) error {
	if !j.graph.HasIndex(q.Key.Graph()) {
		return nil
	}
	if err := j.write(); err != nil {
		return err
	}
	j.result.Result = -j.indexSize(q.Key)
	return j.graph.DropIndex(q.Key.Graph())
}

func (q RemoveValuesQuery) outline() (action, QueryIDs) { return removeValues, q.IDs }

func (q RemoveValuesQuery) apply(j *job, found []ref) error {
	for _, key := range q.Keys {
		named := raw.NewKey(key.Graph())
		for _, e := range found {
			err := j.proceed()
			if column := raw.Of(j.graph).Column(e.kind(), &named); err == nil && !stored(&column, e.handle()).IsNull() {
				err = j.removeOne(func() error {
					_, err := e.in(j.graph).Remove(key.Graph())
					return err
				})
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

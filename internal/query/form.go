package query

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// A Form is a parsed text or a prepared query. It remembers the plan of a recent filling. Most fillings fit that
// plan too, and then need neither a bound program nor a look-up in the cache.
type Form struct {
	*program.Form
	latest atomic.Pointer[filling]
}

// A filling is a shared plan, with what the blanks of a form must hold to use it.
type filling struct {
	model  *Planned // has the form's own literals, and no value in a late blank
	blanks []blank
}

// A blank takes any argument of a late parameter's class, or else only the value that it had.
type blank struct {
	late  *param.Parameter
	value graph.Value
}

// NewForm returns the form of a program.
func NewForm(p program.Program) *Form { return &Form{Form: program.NewForm(p)} }

// PlanForm is [Compiler.Plan] for a form with these arguments in its blanks.
func (c *Compiler) PlanForm(edition *Edition, f *Form, filled []program.Arg) (*Planned, error) {
	latest := f.latest.Load()
	isCurrent := latest != nil && latest.model.Edition == edition
	if isCurrent {
		if planned, ok := latest.plannedFor(filled); ok {
			return planned, nil
		}
	}
	planned, err := c.Plan(edition, f.With(filled))
	const oneIn = 16 // a form that takes turns between plans should not pay for remembering each
	if err == nil && planned.shared != nil && !edition.CallsUser() && (!isCurrent || rand.N(oneIn) == 0) {
		f.remember(planned, filled)
	}
	return planned, err
}

func (f *Form) remember(planned *Planned, filled []program.Arg) {
	places, ok := f.Places(filled)
	if !ok {
		return
	}
	latest, parameters := &filling{model: planned.clone()}, planned.shared.Signature.All
	for i, place := range places {
		value := filled[i].Value()
		switch kind := value.Kind(); {
		case place >= 0 && parameters[place].IsLate():
			late := parameters[place]
			latest.blanks = append(latest.blanks, blank{late: late})
			latest.model.values.Forget(late)
		case kind.IsInt() || kind == graph.KindString || kind == graph.KindToken || kind == graph.KindBool:
			latest.blanks = append(latest.blanks, blank{value: value})
		default: // two of this kind may be equal and yet differ
			return
		}
	}
	f.latest.Store(latest)
}

func (f *filling) plannedFor(filled []program.Arg) (*Planned, bool) {
	planned := f.model.clone()
	for i := range f.blanks {
		b := &f.blanks[i]
		if b.late == nil {
			if !filled[i].Value().Equal(b.value) {
				return nil, false
			}
			continue
		}
		if argument, ok := program.ArgumentOf(&filled[i]); !ok || !planned.values.Set(b.late, argument) {
			return nil, false
		}
	}
	return planned, planned.shared.Accepts(&planned.values)
}

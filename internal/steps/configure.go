package steps

import "github.com/wendgraph/wend/internal/plan"

var configurationSteps = family{
	"withStrategies":    {arity: plan.AtLeast(1), traits: plan.Configures, compile: func(*call) {}},
	"withoutStrategies": {arity: plan.AtLeast(1), traits: plan.Configures, compile: func(*call) {}},
	"withPath":          {traits: plan.Configures | plan.ReadsPath, compile: func(*call) {}},
	"with":              {arity: plan.Between(1, 2), traits: plan.Configures, compile: compileWith},
}

// compileWith ignores the options that it does not know, as TinkerGraph does.
func compileWith(s *call) {
	if s.Text(s.Args[0]) == "evaluationTimeout" && s.CheckArgs(s.Step, plan.Exactly(2)) {
		s.RunOptions.Timeout = s.milliseconds(s.Args[1])
	}
}

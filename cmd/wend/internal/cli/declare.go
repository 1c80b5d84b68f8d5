package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
	"github.com/wendgraph/wend/graph"
)

// addIndex adds a flag for each kind of declaration.
func (s *settings) addIndex(command *cobra.Command) {
	add := func(kind graph.DeclarationKind, placeholder, usage string) {
		command.Flags().Var(value{placeholder, "", func(subject string) error {
			d, err := database.ParseDeclaration(kind, subject)
			s.filling.Declarations = append(s.filling.Declarations, d)
			return err
		}}, string(kind), usage+"; repeatable")
	}
	add(database.Index, "KEY", "index the props of a KEY")
	add(graph.Ordered, "KEY", "index a KEY for ranges, prefixes and sorting")
	add(graph.Unique, "LABEL.KEY", "let no two elements of a label share a value")
	add(graph.Derived, "LABEL.KEY=STEPS", "keep a prop equal to a traversal's result")
}

func declareCommand() *cobra.Command {
	s := newSettings()
	command := &cobra.Command{
		Use:   "declare --db PATH [index|ordered|unique|derived SUBJECT]",
		Short: "Add an index, a constraint or a derived prop, or list them",
		Long: `Add an index, a unique constraint or a derived prop, unless the database has it, and list them
all. The database is created if need be. Without arguments, declare only lists.`,
		Example: `  wend declare --db site.wend
  wend declare --db site.wend index name
  wend declare --db site.wend ordered created
  wend declare --db site.wend unique user.email
  wend declare --db site.wend derived "user.followers=in('follows').count()"`,
		ValidArgs: database.Kinds,
		RunE: func(command *cobra.Command, args []string) error {
			var declarations []graph.Declaration
			if len(args) == 2 {
				d, err := database.ParseDeclaration(graph.DeclarationKind(args[0]), args[1])
				if err != nil {
					return err
				}
				declarations = append(declarations, d)
			} else if len(args) > 0 {
				return errors.New("declare takes a kind and one subject, such as unique user.email; put a traversal in quotes")
			}
			return s.perform(command, interruptible(func(ctx context.Context, r *runner.Runner) error {
				return r.Declare(ctx, declarations...)
			}))
		},
	}
	s.requireDatabase(command)
	choice(command, &s.format, "format", output.Formats, "how to print the list")
	return command
}

func undeclareCommand() *cobra.Command {
	s := newSettings()
	command := &cobra.Command{
		Use:   "undeclare --db PATH index|ordered|unique|derived SUBJECT",
		Short: "Drop an index, a constraint or a derived prop",
		Long:  "Drop an index, a unique constraint or a derived prop. A derived prop's values go with it.",
		Example: `  wend undeclare --db site.wend index name
  wend undeclare --db site.wend derived user.followers`,
		Args:      arguments(2, 2, "a kind and its KEY or LABEL.KEY, such as unique user.email"),
		ValidArgs: database.Kinds,
		RunE: func(command *cobra.Command, args []string) error {
			return s.perform(command, interruptible(func(ctx context.Context, r *runner.Runner) error {
				return r.DB.Undeclare(ctx, graph.DeclarationKind(args[0]), args[1])
			}))
		},
	}
	s.requireDatabase(command)
	return command
}

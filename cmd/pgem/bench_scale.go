package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pgem/bench"
)

var scaleMethods = []string{"gem", "partition", "leiden", "lrw", "local", "ppc", "eslrw"}

func (r *request) scaleCommand() *cobra.Command {
	var s bench.Scale
	cmd := &cobra.Command{
		Use:   "scale GRAPH K",
		Short: "Time a method at several rank counts",
		Long: `Time a method at several rank counts, and write scale.csv and plots.
Only gem and partition take K. The method's own flags follow --.
Each row also gets a projection: its time if every rank had a core, on the given network.`,
		Example: `  pgem bench scale friends.txt.gz 100 --np 1,2,4,8 --out study
  pgem bench scale friends.txt.gz 100 --np 32,64,128 --launcher srun --out strong -- --preset strong
  pgem bench scale gen:social,n=100000 --method lrw --weak --np 1,2,4 --out weak`,
		RunE: func(cmd *cobra.Command, args []string) error {
			err := r.completeScale(&s, cmd, args)
			r.study = s
			return err
		},
	}
	addStudyFlags(cmd, &s.Study, 0)
	flags := cmd.Flags()
	flags.StringVar(&s.Method, "method", "gem", "`NAME` of the command to time: "+strings.Join(scaleMethods, ", "))
	flags.BoolVar(&s.Weak, "weak", false, "weak scaling: multiply a gen: graph's n and m by the ranks")
	flags.DurationVar(&s.Network.Latency, "latency", 50*time.Microsecond, "the `TIME` of a collective in the projection")
	flags.DurationVar(&s.Network.MessageTime, "message-time", time.Microsecond, "the `TIME` that each message adds in the projection")
	flags.Float64Var(&s.Network.GigabytesPerSecond, "bandwidth", 1, "a rank's `GB` a second in the projection")
	return cmd
}

func (r *request) completeScale(s *bench.Scale, cmd *cobra.Command, args []string) error {
	own := args
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		own = args[:dash]
	}
	switch bandwidth := s.Network.GigabytesPerSecond; {
	case !slices.Contains(scaleMethods, s.Method):
		return fmt.Errorf("--method must be one of %s, not %q", strings.Join(scaleMethods, ", "), s.Method)
	case s.Network.Latency < 0 || s.Network.MessageTime < 0:
		return errors.New("--latency and --message-time cannot be negative")
	case bandwidth <= 0 || math.IsNaN(bandwidth):
		return errors.New("--bandwidth must be above 0")
	case s.Method == "gem" || s.Method == "partition":
		if err := wantArguments(cmd, own); err != nil {
			return err
		}
	case len(own) != 1:
		return fmt.Errorf("--method %s takes a GRAPH and no K; its own flags follow --", s.Method)
	}
	s.Arguments = args[1:]
	if err := r.completeStudy(&s.Study, cmd, args[0]); err != nil {
		return err
	}
	if err := checkMethodLine(s.Command(1)); err != nil {
		return err
	}
	return s.Check()
}

// checkMethodLine parses the command line of a study's jobs, so that none is launched to find a typing error.
func checkMethodLine(line []string) error {
	var r request
	root := r.rootCommand()
	root.SetOut(io.Discard)
	root.SetArgs(line)
	cmd, err := root.ExecuteC()
	if err == nil && r.task == nil {
		err = fmt.Errorf("for the method's flags, run: pgem %s --help", line[0])
	}
	root.PersistentFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			err = fmt.Errorf("--%s is not the method's own flag: give it to the study", flag.Name)
		}
	})
	if err == nil && cmd.Flags().Lookup("output").Value.String() != line[slices.Index(line, "-o")+1] {
		err = errors.New("a study chooses where the labels go, so it takes no -o")
	}
	return err
}

// Barscheck says what a compliant receiver returns for a Booking and Referral Standard request.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"barscheck/validator"
)

// The exit statuses.
const (
	exitPassed   = 0
	exitFailed   = 1
	exitUnusable = 2
)

// console is where a command reads and writes.
type console struct {
	in       io.Reader
	out, err io.Writer
}

// A command returns errFailed when it ran, but what it checked did not pass.
type command struct {
	name, operands, summary string
	run                     func(context.Context, console, *flags) error
}

var (
	errFailed = errors.New("a check failed")
	// errReported is an unusable input that has been described already.
	errReported = errors.New("an input is unusable")
)

var commands = []command{
	{"check", "[FILE|FOLDER…]", "Say what a compliant receiver returns for a request, or explain a response", check},
	{"new", "[WORKFLOW|OPERATION]", "Write a complete request with fresh IDs and a made-up patient, or list what it can write", runNew},
	{"fix", "[FILE|FOLDER…]", "Apply every safe fix, and say what is left", fix},
	{"convert", "--to json|xml [FILE]", "Write a FHIR resource, or the body of a request, in the other format", convert},
	{"explain", "[RULE|CODE|STATUS|GIVEN]", "Explain a rule or an error code, or list them all", explain},
	{"receive", "", "Run a local receiver for a sender under development", receive},
	{"probe", "URL", "Send scenario requests to a receiver, and compare its answers", runProbe},
	{"watch", "--to URL", "Pass a sender's traffic to a receiver, and check each request and response", runWatch},
	{"serve", "", "Serve the playground and the manual, with no network", serve},
}

func main() {
	os.Exit(run(context.Background(), console{os.Stdin, os.Stdout, os.Stderr}, os.Args[1:]))
}

// untilInterrupted ends a context at the first Ctrl-C. A second one ends the program.
func untilInterrupted(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func run(ctx context.Context, c console, args []string) int {
	if len(args) == 0 {
		usage(c.err)
		return exitUnusable
	}
	switch args[0] {
	case "--version", "-version", "version":
		fmt.Fprintln(c.out, "barscheck", validator.Version)
		return exitPassed
	case "--help", "-help", "-h", "help":
		if len(args) == 1 {
			usage(c.out)
			return exitPassed
		}
		args = []string{args[1], "--help"}
	}
	for _, cmd := range commands {
		if cmd.name == args[0] {
			return exitStatus(c, cmd.run(ctx, c, newFlags(cmd, c, args[1:])))
		}
	}
	fmt.Fprintf(c.err, "barscheck: %q is not a command. To check a file, run: barscheck check FILE\n\n", args[0])
	usage(c.err)
	return exitUnusable
}

func exitStatus(c console, err error) int {
	switch {
	case err == nil, errors.Is(err, flag.ErrHelp):
		return exitPassed
	case errors.Is(err, errFailed):
		return exitFailed
	case !errors.Is(err, errReported):
		fmt.Fprintln(c.err, "barscheck:", err)
	}
	return exitUnusable
}

func usage(w io.Writer) {
	fmt.Fprint(w, "barscheck says what a compliant receiver returns for an NHS Booking and Referral Standard request.\n\nUsage: barscheck COMMAND [flags]\n\n")
	for _, cmd := range commands {
		fmt.Fprintf(w, "  %-8s %s\n", cmd.name, cmd.summary)
	}
	fmt.Fprint(w, `
Run "barscheck COMMAND --help" for a command's flags, and "barscheck --version" for the version.
Exit status: 0 when everything passes, 1 when something does not, 2 when an input or a flag is unusable.
`)
}

package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"barscheck/site/server"
)

func runEdge(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("edge", flag.ContinueOnError)
	port := flags.Int("port", 8787, "the port to listen on; a free one is used if it is taken, or is 0")
	state := flags.String("state", filepath.Join(cacheDir, "sandboxes"), "the `folder` that keeps the sandboxes between runs")
	write := flags.String("write", "", "only write the worker and the Netlify function to this `folder`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if err := installNodeModules(ctx); err != nil {
		return err
	}
	wasm, err := engineForWorker(ctx)
	if err != nil {
		return err
	}
	worker, err := buildWorker(ctx, wasm)
	if err != nil {
		return err
	}
	if *write != "" {
		return worker.write(*write)
	}
	dir, err := os.MkdirTemp("", "barscheck-edge-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := errors.Join(worker.write(dir), os.MkdirAll(*state, 0o755)); err != nil {
		return err
	}
	return runWorkerd(ctx, filepath.Join(dir, "workerd.capnp"), *state, *port)
}

// engineForWorker takes the engine of a test run, in which many tests each ask for a worker, or else builds one.
func engineForWorker(ctx context.Context) ([]byte, error) {
	if built := os.Getenv("BARSCHECK_WASM"); built != "" {
		return os.ReadFile(built)
	}
	return buildWasm(ctx)
}

// buildWorker makes a folder that wrangler or workerd can run as it is, with the Netlify function beneath it.
func buildWorker(ctx context.Context, wasm []byte) (folder, error) {
	licences := notices{}
	if err := licences.addGo(ctx, engineTarget, "./wasm"); err != nil {
		return nil, err
	}
	rehearsal, err := rehearsalJSON()
	if err != nil {
		return nil, err
	}
	define := map[string]string{"REHEARSAL": rehearsal}
	worker, workerErr := bundle(licences, api.BuildOptions{EntryPoints: []string{"edge/worker.ts"}, Define: define, External: []string{"*.wasm"}})
	function, functionErr := bundle(licences, api.BuildOptions{EntryPoints: []string{"edge/netlify.ts"}, Define: define, Plugins: []api.Plugin{inlineWasm(wasm)}})
	capnp, capnpErr := os.ReadFile("edge/workerd.capnp")
	wrangler, wranglerErr := os.ReadFile("edge/wrangler.toml")
	_, wrangler, _ = bytes.Cut(wrangler, []byte("\n")) // The first line is about the checkout.
	return folder{
		noticesFile: licences.text(),
		"worker.js": worker, "barscheck.wasm": wasm, "netlify/check.js": function,
		"workerd.capnp": capnp, "wrangler.toml": bytes.Replace(wrangler, []byte("dist/"), nil, 1),
	}, errors.Join(workerErr, functionErr, capnpErr, wranglerErr)
}

// inlineWasm makes an import of a .wasm file give its bytes.
func inlineWasm(wasm []byte) api.Plugin {
	contents := string(wasm)
	return api.Plugin{Name: "wasm", Setup: func(build api.PluginBuild) {
		build.OnResolve(api.OnResolveOptions{Filter: `\.wasm$`}, func(args api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Path: args.Path, Namespace: "wasm"}, nil
		})
		build.OnLoad(api.OnLoadOptions{Filter: ".", Namespace: "wasm"}, func(api.OnLoadArgs) (api.OnLoadResult, error) {
			return api.OnLoadResult{Contents: &contents, Loader: api.LoaderBinary}, nil
		})
	}}
}

func runWorkerd(ctx context.Context, config, state string, port int) error {
	program, err := exec.CommandContext(ctx, "node", "--print", `require("workerd").default`).Output()
	if err != nil {
		return fmt.Errorf("cannot find workerd: %w", err)
	}
	listener, err := server.Listen(port)
	if err != nil {
		return err
	}
	address := listener.Addr().String()
	listener.Close()
	workerd := exec.CommandContext(ctx, strings.TrimSpace(string(program)), "serve", config, "--socket-addr", "http="+address, "--directory-path", "state="+state)
	workerd.Stdout, workerd.Stderr = os.Stdout, os.Stderr
	if err := workerd.Start(); err != nil {
		return err
	}
	fmt.Printf("workerd is process %d (Ctrl+C stops it)\n", workerd.Process.Pid)
	if err := workerd.Wait(); ctx.Err() == nil {
		return fmt.Errorf("workerd stopped: %w", err)
	}
	return nil
}

package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"barscheck/validator"
	"barscheck/validator/scenario"
)

// benchMessage is like NHS England's example of a validation request in size, resources, layout and findings.
//
//go:embed bench/message.json
var benchMessage string

// officialMessages has NHS England's examples, which the project may not hold. The benchmark runs without them.
const officialMessages = "../shared/standard/messages"

// runBench measures the native engine itself, and leaves the rest and the report to build/bench/main.ts.
func runBench(ctx context.Context, args []string) error {
	if err := flag.NewFlagSet("bench", flag.ContinueOnError).Parse(args); err != nil {
		return err
	}
	dir, err := scratchFolder()
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	env, err := buildArtifacts(ctx, dir)
	if err != nil {
		return err
	}
	asJSON, jsonErr := scenario.Expand("from large\nbare")
	asXML, xmlErr := scenario.Expand("from large\nformat xml\nbare")
	drafts, draftErr := scenario.Drafts("from large")
	script, scriptErr := compileScript("build/bench/main.ts", dir)
	cold, coldErr := compileScript("build/bench/cold.ts", dir)
	if err := errors.Join(jsonErr, xmlErr, draftErr, scriptErr, coldErr); err != nil {
		return err
	}
	progress("Measuring")
	official, _ := os.ReadFile(filepath.Join(officialMessages, "api-validation-request.json"))
	if err := megabytes().write(filepath.Join(dir, "megabytes")); err != nil {
		return err
	}
	tenfold := withEntriesTimes(10, asJSON)
	input, err := json.Marshal(map[string]any{
		"json": asJSON, "xml": asXML, "tenfold": tenfold, "headers": drafts[0].Headers, "cold": cold,
		"message": benchMessage, "official": string(official), "nativeMessage": measureNative(benchMessage),
		"native": measureNative(asJSON), "nativeTenfold": measureNative(tenfold), "go": runtime.Version(),
	})
	if err == nil {
		err = folder{"input.json": input, "bundle.json": []byte(asJSON)}.write(dir)
	}
	if err != nil {
		return err
	}
	return run(ctx, env, "node", script, dir)
}

// megabytes has a file for each faulty shape, and an ordinary one of official messages, or else of our own.
func megabytes() folder {
	var messages []string
	names, _ := filepath.Glob(filepath.Join(officialMessages, "*")) // The pattern is sound.
	for _, name := range names {
		if text, err := os.ReadFile(name); err == nil {
			messages = append(messages, strings.TrimPrefix(string(text), "\ufeff"))
		}
	}
	if messages == nil {
		messages = []string{benchMessage}
	}
	files := folder{"ordinary": []byte(ordinaryMegabyte(messages...))}
	for _, shape := range faultyShapes {
		files[shape.name] = []byte(shape.paste(benchMessage, megabyte))
	}
	return files
}

// withEntriesTimes repeats every entry after the MessageHeader. Each copy has its own UUIDs, and so refers to itself.
func withEntriesTimes(times int, bundle string) string {
	const between = ",\n    "
	entries := gjson.Get(bundle, "entry").Array()
	var rest []string
	for _, entry := range entries[1:] {
		rest = append(rest, entry.Raw)
	}
	all, urn := slices.Concat([]string{entries[0].Raw}, rest), regexp.MustCompile(`urn:uuid:..`)
	for n := 1; n < times; n++ {
		all = append(all, urn.ReplaceAllString(strings.Join(rest, between), "urn:uuid:f"+strconv.Itoa(n)))
	}
	bundle, _ = sjson.SetRaw(bundle, "entry", "["+strings.Join(all, between)+"]") // The path is sound.
	return bundle
}

// measureNative gives the median time of a check with its JSON, and the bytes that one allocates.
func measureNative(text string) map[string]float64 {
	const rounds, checks = 21, 100
	var times []float64
	var before, after runtime.MemStats
	var out []byte
	runtime.GC()
	runtime.ReadMemStats(&before)
	for range rounds {
		start := time.Now()
		for range checks {
			verdicts, err := validator.Check(text, validator.Options{})
			if err != nil {
				panic(err)
			}
			out = verdicts[0].AppendJSON(out[:0])
		}
		times = append(times, time.Since(start).Seconds()*1000/checks)
	}
	runtime.ReadMemStats(&after)
	slices.Sort(times)
	return map[string]float64{"milliseconds": times[rounds/2], "bytes": float64(after.TotalAlloc-before.TotalAlloc) / (rounds * checks)}
}

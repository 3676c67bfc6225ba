package pgem_test

import (
	"regexp"
	"strings"
	"testing"

	"pgem/internal/testkit"
)

// TestFromAnotherModule follows docs/library.md in an empty folder.
func TestFromAnotherModule(t *testing.T) {
	if testing.Short() {
		t.Skip("-short leaves out building another module")
	}
	bash, page := testkit.Tool(t, "bash"), readFile(t, "docs/library.md")
	block := func(language string) string {
		found := regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(page)
		if found == nil {
			t.Fatalf("docs/library.md has no %s block", language)
		}
		return found[1]
	}
	t.Chdir(t.TempDir())
	writeFile(t, "main.go", block("go"))
	// This test's own build has put all that the program needs in the module cache.
	got := testkit.Execute(t, []string{"PGEM_SOURCE=" + testkit.Root(), "GOPROXY=off", "GOSUMDB=off"}, bash, "-ec", block("sh"))
	if got.Status != 0 || !strings.HasSuffix(got.Stdout, "true 0.5\n") {
		t.Errorf("got %+v", got)
	}
}

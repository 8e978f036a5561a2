package openformat

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestTheJavaReader(t *testing.T) {
	t.Parallel()
	classes := t.TempDir()
	run(t, "", "javac", "-Xlint:all", "-Werror", "-d", classes, "readers/OpenFormat.java", "testdata/Dump.java")
	checkReader(t, "java", "-cp", classes, "Dump")
}

func TestTheCSharpReader(t *testing.T) {
	t.Parallel()
	program := filepath.Join(t.TempDir(), "Dump.exe")
	run(t, "", "mcs", "-warnaserror", "-out:"+program, "readers/OpenFormat.cs", "testdata/Dump.cs")
	checkReader(t, "mono", program)
}

// checkReader gives cookies to a program that reads and answers as testdata/Dump.java says.
func checkReader(t *testing.T, program ...string) {
	now := time.Unix(1_800_000_000, 0)
	var input strings.Builder
	var names, want []string
	add := func(name, secret, header, answer string) {
		fmt.Fprintf(&input, "%s\t%d\tother=1; %s\n", secret, now.Unix(), header)
		names, want = append(names, name), append(want, answer)
	}
	header := func(c Cookie, id Identity) string { return deliver(t, c, id).Header.Get("Cookie") }
	cookie := Cookie{Secret: testSecret}

	awkward := Identity{LoginID: "Ödön 😀", Expires: now.Add(time.Second), Attributes: []Attribute{
		{"a b", []string{"", " ", "1 2", "line\r\nbreak", "名前"}}, {"none", nil}, {"z", []string{"last"}},
	}}
	for _, bits := range []int{128, 192, 256} {
		add(fmt.Sprint("AES-", bits), "sécret", header(Cookie{Secret: "sécret", KeyBits: bits}, awkward), dump(awkward))
	}
	large := member(300, "cn=%x,ou=groups", 16)
	parts := strings.Split(header(cookie, large), "; ")
	if len(parts) < 2 {
		t.Fatal("the large identity fits one cookie")
	}
	add("several parts", testSecret, strings.Join(parts, "; "), dump(large))
	add("a lost part", testSecret, strings.Join(parts[:len(parts)-1], "; "), "invalid")
	add("no cookie", testSecret, "more=2", "invalid")
	add("at its expiry", testSecret, header(cookie, Identity{LoginID: "jdoe", Expires: now}), "expired")
	genuine := header(cookie, jdoe)
	add("another secret", "another", genuine, "invalid")
	for i := len("SMDEFAULT="); i < len(genuine)-1; i++ {
		other := map[bool]string{false: "A", true: "B"}[genuine[i] == 'A']
		add(fmt.Sprint("altered at ", i), testSecret, genuine[:i]+other+genuine[i+1:], "invalid")
		add(fmt.Sprint("cut at ", i), testSecret, genuine[:i], "invalid")
	}

	got := slices.Collect(strings.Lines(run(t, input.String(), program...)))
	if len(got) != len(want) {
		t.Fatalf("%d answers to %d cookies", len(got), len(want))
	}
	for i, answer := range got {
		if answer = strings.TrimRight(answer, "\r\n"); answer != want[i] {
			t.Errorf("%s: got %.200s, want %.200s", names[i], answer, want[i])
		}
	}
}

func dump(id Identity) string {
	text := fmt.Appendf(nil, "%X", id.LoginID)
	for _, attribute := range id.Attributes {
		for _, value := range attribute.Values {
			text = fmt.Appendf(text, " %X=%X", attribute.Name, value)
		}
	}
	return string(text)
}

func run(t *testing.T, input string, program ...string) string {
	t.Helper()
	var problems strings.Builder
	command := exec.CommandContext(t.Context(), program[0], program[1:]...)
	command.Stdin, command.Stderr = strings.NewReader(input), &problems
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%s (`make test` installs it): %v\n%s%s", program[0], err, output, &problems)
	}
	return string(output)
}

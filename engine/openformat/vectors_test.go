package openformat

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
)

func TestTheManualsVectors(t *testing.T) {
	page, err := os.ReadFile("../../docs/open-format.md")
	if err != nil {
		t.Fatal(err)
	}
	iv := [16]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	for _, keyBytes := range []uint8{16, 24, 32} {
		sealed, err := seal(marshal(jdoe), testSecret, keyBytes, iv)
		if err != nil {
			t.Fatal(err)
		}
		if line := fmt.Sprintf("AES-%d      %s\n", int(keyBytes)*8, sealed); !strings.Contains(string(page), line) {
			t.Errorf("the manual lacks %s", line)
		}
		if got, err := (Cookie{Secret: testSecret}).Open(sealed); err != nil || !reflect.DeepEqual(got, jdoe) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

package mock_test

import (
	"strconv"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/mock"
)

func TestATableForgetsItsOldestValues(t *testing.T) {
	g := NewWithT(t)
	var table mock.Table[int]
	for i := range mock.TableValues + 2 {
		g.Expect(table.Put(strconv.Itoa(i), i, 0)).To(BeTrue())
	}
	g.Expect(table.All()).To(HaveLen(mock.TableValues))
	g.Expect(table.All()[0]).To(Equal(2))

	table.Put("large", -1, mock.TableBytes)
	table.Put("too large", -2, mock.TableBytes+1)
	g.Expect(table.All()).To(Equal([]int{-2}))
}

func TestAValueThatIsPutAgainIsThereOnce(t *testing.T) {
	g := NewWithT(t)
	var table mock.Table[int]
	table.Put("a", 1, mock.TableBytes/2)
	table.Put("b", 2, mock.TableBytes/2)
	g.Expect(table.Put("a", 3, mock.TableBytes/2)).To(BeFalse())
	g.Expect(table.Take("b")).To(Equal(2))
	g.Expect(table.Take("b")).To(BeZero())
	table.Put("b", 4, mock.TableBytes/2)
	g.Expect(table.All()).To(Equal([]int{3, 4}))
}

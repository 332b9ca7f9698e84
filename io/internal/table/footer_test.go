package table

import (
	"bytes"
	"testing"

	"github.com/xitongsys/parquet-go/parquet"
)

func TestAKeyNeedsNoValue(t *testing.T) {
	var b bytes.Buffer
	w, err := NewWriter(&b, []Field{{Name: "ch0", Numbers: []float64{7}}})
	if err != nil || w.Flush() != nil {
		t.Fatal("cannot write", err)
	}
	bare := []*parquet.KeyValue{{Key: "reviewed"}}
	w.footer.KeyValueMetadata, w.footer.RowGroups[0].Columns[0].MetaData.KeyValueMetadata = bare, bare
	if err := w.Close(Pair{"site", "tank"}); err != nil {
		t.Fatal(err)
	}
	f, err := Open(bytes.NewReader(b.Bytes()), int64(b.Len()))
	if err != nil {
		t.Fatal(err)
	}
	got := make([]float64, 1)
	if err := NewCursor[float64](f.Columns[0], nil).Read(got); err != nil || got[0] != 7 || f.Lookup("site") != "tank" {
		t.Errorf("got %v and %q, %v", got, f.Lookup("site"), err)
	}
}

package pipe

import (
	"os"
	"testing"
	"time"
)

func TestAWidenedPipeTakesALargeWriteWithNoReader(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	defer w.Close()
	Widen(w)
	if err := w.SetWriteDeadline(time.Now().Add(10 * time.Second)); err != nil {
		t.Fatal(err)
	}
	if n, err := w.Write(make([]byte, Size)); err != nil {
		t.Errorf("it took %d bytes: %v", n, err)
	}
}

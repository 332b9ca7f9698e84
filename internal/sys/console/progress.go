package console

import (
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Progress shows how far some work has come, once it has taken a second, and
// only on a terminal.
type Progress struct {
	count      atomic.Int64
	stop, gone chan struct{}
}

// StartProgress begins work of total steps: 0 or less if that is not known.
// Call Done when it ends.
func StartProgress(label string, total int) *Progress {
	p := new(Progress)
	if IsTerminal(os.Stderr) {
		p.stop, p.gone = make(chan struct{}), make(chan struct{})
		go p.draw(label, total)
	}
	return p
}

// Add counts finished steps. Any goroutine may call it.
func (p *Progress) Add(steps int) { p.count.Add(int64(steps)) }

// Done erases the display.
func (p *Progress) Done() {
	if p.stop != nil {
		close(p.stop)
		<-p.gone
	}
}

func (p *Progress) draw(label string, total int) {
	defer close(p.gone)
	if total <= 0 {
		total = -1
	}
	var bar *progressbar.ProgressBar
	for wait := time.Second; ; wait = time.Second / 8 {
		select {
		case <-p.stop:
			if bar != nil {
				_ = bar.Clear() // a display that fails is no reason to fail the work
			}
			return
		case <-time.After(wait):
		}
		if bar == nil {
			bar = progressbar.NewOptions(total,
				progressbar.OptionSetWriter(os.Stderr),
				progressbar.OptionSetDescription("bfkit: "+label),
				progressbar.OptionSetWidth(20),
				progressbar.OptionSetPredictTime(false),
				progressbar.OptionSetElapsedTime(false),
				progressbar.OptionSetSpinnerChangeInterval(0),
				progressbar.OptionShowCount())
		}
		_ = bar.Set64(p.count.Load())
	}
}

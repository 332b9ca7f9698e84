package scene

// These are all the constants of the fit and of its beams.
const (
	// Tests.
	significant = 9.0  // a squared ratio to the standard error that chance seldom gives: 3σ
	margin      = 2.0  // the factor by which one power must exceed another to count as more
	dominant    = 4.0  // and to count as much more: 6 dB, or twice the amplitude
	agreement   = 1.2  // errors that sources share must explain this much more than one source's own could
	coherent    = 0.3  // the least share of its power that a path has in common with another
	slack       = 0.05 // the misfit that an inexact count of independent snapshots can give

	// Priors.
	usualError   = 0.01 // the variance of a sensor's error, or a distortion, before the data speak: 10 %
	largestError = 0.25 // the most that it may become; beyond half a radian, any wave could pass for any other
	grazing      = 0.1  // the least cosine across a line or a plane, which has no derivative at 0

	// The sector. Its edges are shares of the power of delay-and-sum.
	sectorEdge   = 0.4 // half way to the first null, where the next look of a fan takes over
	coreEdge     = 0.9 // no look is surer than this, so no source within it is nulled
	widestSector = 20  // degrees: a small array's beam is far wider than any error of the look

	// Loading, as a share of the beam's own output power.
	selfLoading = 0.5 // of the self-loaded beam, which then keeps a signal that is 12 % mismatched
	cutoff      = 0.3 // of the canceller, whose steeper filter keeps as much with less

	// Work.
	gridStep     = 0.9     // radians of RMS phase between places scanned: half way to the first null
	mostScanned  = 1 << 24 // places times sensors; a sparser array is not searched
	mostSteps    = 12      // of any iteration; those that converge take about four
	settled      = 0.5     // the log-likelihood that one parameter gains by chance
	dynamicRange = 1e-13   // of a covariance, before rounding takes over
)

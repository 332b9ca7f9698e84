package kernel

// Every arm64 processor has NEON.
var neon = set{
	"neon",
	loops{Shape{2, 4, 12}, []productFunc{productNEONS2, productNEONS4, productNEONS6}, scaleNEONS, normsNEONS},
	loops{Shape{2, 2, 6}, []productFunc{productNEOND2, productNEOND4, productNEOND6}, scaleNEOND, normsNEOND},
	reflectNEOND, 16,
}

func assembled() []*set { return []*set{&neon} }

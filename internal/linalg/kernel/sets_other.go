//go:build !amd64

package kernel

func assembled() []*set { return nil }

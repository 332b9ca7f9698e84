// Package pipe widens pipes, so that the programs at their ends wake each other less often.
package pipe

// Size is the most that Linux grants to any user by default: 16 times what a pipe starts with.
const Size = 1 << 20

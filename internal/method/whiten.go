package method

func (m *Model) whiten(s *space) error { return nil }

type memo struct{}

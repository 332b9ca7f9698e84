package method

func (m *Model) hintAtAuto(v *view) {}

package text

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"bfkit/internal/sys/fault"
)

const (
	xmlHint = `of XML, Acoular's is read: <pos x="0.1" y="0" z="0"/> or <pos factor="1.02"/> for each sensor; write anything else as CSV`
	// acoularFactor names the column of what Acoular multiplies the samples by.
	acoularFactor = "Acoular factor"
	maxAttributes = 32
)

func isXML(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "<") }

// xmlSheet reads Acoular's XML: a row for each element pos, and a column for each
// of its attributes. Comments, and the other elements' text and attributes, are titles.
// Like Acoular, it takes the sensors in the order of the file whatever their names.
func xmlSheet(text string) (*sheet, error) {
	s := new(sheet)
	d := xml.NewDecoder(strings.NewReader(text))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // it is UTF-8 by now
	var open string
	for {
		number, _ := d.InputPos()
		token, err := d.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, fault.WithHint(fmt.Errorf("the XML is cut short or damaged: %w", err), "%s", xmlHint)
		}
		title := func(text string) {
			if text = strings.Join(strings.Fields(text), " "); text != "" {
				s.preamble = append(s.preamble, line{number: number, text: text, comment: true})
			}
		}
		switch t := token.(type) {
		case xml.Comment:
			title(string(t))
		case xml.CharData:
			if strings.TrimSpace(string(t)) != "" {
				title(open + ": " + string(t))
			}
		case xml.StartElement:
			open = t.Name.Local
			attributes := slices.DeleteFunc(t.Attr, func(a xml.Attr) bool {
				return strings.EqualFold(a.Name.Local, "name") || a.Name.Local == "xmlns" || a.Name.Space != ""
			})
			if !strings.EqualFold(open, "pos") {
				for _, a := range attributes {
					title(a.Name.Local + ": " + a.Value)
				}
			} else if err := s.addElement(number, attributes); err != nil {
				return nil, err
			}
		}
	}
	if len(s.columns) == 0 {
		return nil, fault.WithHint(errors.New("the XML has no element pos with attributes"), "%s", xmlHint)
	}
	return s, s.adoptUnitColumns(positionWords)
}

func (s *sheet) addElement(number int, attributes []xml.Attr) error {
	var shown []string
	for _, c := range s.columns {
		c.cells = append(c.cells, "")
	}
	for _, a := range attributes {
		name, value := a.Name.Local, strings.TrimSpace(a.Value)
		if shown = append(shown, name+"="+value); name == "factor" {
			name = acoularFactor
		}
		at := slices.IndexFunc(s.columns, func(c *column) bool { return c.name == name })
		if at < 0 {
			at, s.columns = len(s.columns), append(s.columns, &column{name: name, cells: make([]string, len(s.rows)+1)})
		}
		if len(s.columns) > maxAttributes || len(s.rows) == maxLines {
			return fault.WithHint(fmt.Errorf("line %d: the XML has over %d elements pos, or %d attributes for them", number, maxLines, maxAttributes), "%s", xmlHint)
		}
		s.columns[at].cells[len(s.rows)] = value
	}
	s.rows = append(s.rows, line{number: number, text: strings.Join(shown, " ")})
	return nil
}

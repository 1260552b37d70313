// A text as it was sent. The server counts lines and characters from 1, and the editors count UTF-16 units from 0.
export class Source {
  constructor(text) {
    this.text = text;
    this.lineStarts = [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
  }

  offsetOf(line, column) {
    let offset = this.lineStarts[line - 1] ?? this.text.length;
    for (; column > 1 && offset < this.text.length && this.text[offset] !== "\n"; column--)
      offset += this.text.codePointAt(offset) > 0xffff ? 2 : 1;
    return offset;
  }

  rangeOf([line, column, endLine, endColumn]) {
    return { start: this.offsetOf(line, column), end: this.offsetOf(endLine, endColumn) };
  }

  placeOf(offset) {
    const line = this.lineStarts.findLastIndex((start) => start <= offset);
    return [line + 1, [...this.text.slice(this.lineStarts[line], offset)].length + 1];
  }

  // The parameters that ask /api/run for the statements in a range.
  parametersFor({ start, end }) {
    const [line, column] = this.placeOf(start), [end_line, end_column] = this.placeOf(end);
    return { line, column, end_line, end_column };
  }
}

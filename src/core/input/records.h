// Finds where the records of delimited text begin, and how many cells each has.
// The cells themselves are parsed in R, by data.table::fread().
#ifndef NPVOL_CORE_INPUT_RECORDS_H_
#define NPVOL_CORE_INPUT_RECORDS_H_

#include <string_view>

#include "core/base/types.h"

namespace npvol {

struct Records {
  std::vector<int> start;  // In bytes, from zero.
  std::vector<int> line;   // From one. A quoted cell may span lines.
  std::vector<int> width;
  int end = 0;            // The byte after the last record.
  bool unclosed = false;  // The last record opens a quotation and never ends.
};

// Lines end in a line feed. Blank records at the end are left out. Where the
// separator is a space, a run of them counts as one.
Records find_records(std::string_view text, char separator);

struct TextKind {
  bool utf8 = true;
  // True if the text has a zero byte, a carriage return without a line feed
  // after it, or a character that must be removed: U+001A, U+200B or U+FEFF.
  bool untidy = false;
};

TextKind inspect_text(std::string_view text);

}  // namespace npvol

#endif  // NPVOL_CORE_INPUT_RECORDS_H_

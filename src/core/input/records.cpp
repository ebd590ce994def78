#include "core/input/records.h"

namespace npvol {
namespace {

constexpr std::size_t kAbsent = std::string_view::npos;

// The place of the mark that closes the quotation opened at `open`.
std::size_t closing_quote(std::string_view text, std::size_t open) {
  std::size_t at = text.find('"', open + 1);
  while (at != kAbsent && text.substr(at + 1, 1) == "\"")
    at = text.find('"', at + 2);
  return at;
}

// The bytes of the UTF-8 character that begins the text, or zero if none does.
std::size_t character_size(std::string_view text) {
  const auto byte = [&](std::size_t i) {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  if (byte(0) < 0xC2 || byte(0) > 0xF4) return 0;
  const std::size_t size = byte(0) < 0xE0 ? 2 : (byte(0) < 0xF0 ? 3 : 4);
  for (std::size_t i = 1; i < size; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  // Overlong forms, surrogates, and points beyond Unicode.
  const int lead = 256 * byte(0) + byte(1);
  const bool barred = (lead >= 0xE080 && lead < 0xE0A0) ||
                      (lead >= 0xEDA0 && lead < 0xEE00) ||
                      (lead >= 0xF080 && lead < 0xF090) || lead >= 0xF490;
  return barred ? 0 : size;
}

}  // namespace

Records find_records(std::string_view text, char separator) {
  const std::size_t last = text.find_last_not_of(" \t\r\n");
  text = text.substr(0, last == kAbsent ? 0 : text.find_first_of("\r\n", last));
  Records records;
  records.end = static_cast<int>(text.size());
  const bool spaced = separator == ' ';
  int line = 1;
  for (std::size_t at = 0; at < text.size(); ++at, ++line) {
    records.start.push_back(static_cast<int>(at));
    records.line.push_back(line);
    int width = spaced ? 0 : 1;
    bool fresh = true;  // Nothing of this cell has been seen.
    for (; at < text.size() && text[at] != '\n'; ++at) {
      if (text[at] == separator) {
        if (!spaced) ++width;
        fresh = true;
      } else if (fresh && text[at] != ' ' && text[at] != '\r') {
        if (spaced) ++width;
        fresh = false;
        if (text[at] != '"') continue;
        const std::size_t close = closing_quote(text, at);
        records.unclosed = close == kAbsent;
        if (records.unclosed) return records;
        for (; at < close; ++at) line += text[at] == '\n' ? 1 : 0;
      }
    }
    records.width.push_back(width);
  }
  return records;
}

TextKind inspect_text(std::string_view text) {
  TextKind kind;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    if (byte >= 0x80) {
      const std::string_view mark =
          text.substr(at, character_size(text.substr(at)));
      if (mark.empty()) return {false, true};
      if (mark == "\xEF\xBB\xBF" || mark == "\xE2\x80\x8B") kind.untidy = true;
      at += mark.size() - 1;
    } else if (byte == 0 || byte == 0x1A ||
               (byte == '\r' && text.substr(at + 1, 1) != "\n")) {
      kind.untidy = true;
    }
  }
  return kind;
}

}  // namespace npvol

// A position in ASCII text, from which numbers and words are read in turn.
#ifndef NPVOL_CORE_INPUT_CURSOR_H_
#define NPVOL_CORE_INPUT_CURSOR_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace npvol {

class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  std::string_view rest() const { return rest_; }
  bool done() const { return rest_.empty(); }
  bool at_digit() const { return !done() && is_digit(rest_[0]); }

  // Takes one character if it is among `any`, and returns it; or else zero.
  char take(std::string_view any) {
    for (const char wanted : any) {
      if (done() || rest_[0] != wanted) continue;
      rest_.remove_prefix(1);
      return wanted;
    }
    return 0;
  }

  // Takes a run of such characters, and returns the first; or else zero.
  char skip(std::string_view any) {
    const char first = take(any);
    while (take(any) != 0) continue;
    return first;
  }

  struct Number {
    std::int64_t value = 0;
    int digits = 0;
  };

  Number number(int most = 18) {
    Number found;
    for (; found.digits < most && at_digit(); ++found.digits) {
      found.value = 10 * found.value + (rest_[0] - '0');
      rest_.remove_prefix(1);
    }
    return found;
  }

  // Takes a run of letters, and returns it in upper case.
  std::string word() {
    std::string found;
    for (; !done() && is_letter(rest_[0]); rest_.remove_prefix(1))
      found.push_back(static_cast<char>(rest_[0] & ~0x20));
    return found;
  }

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }
  static bool is_letter(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
  }

  std::string_view rest_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_INPUT_CURSOR_H_

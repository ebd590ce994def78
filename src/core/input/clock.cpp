#include <array>
#include <cmath>
#include <utility>

#include "core/input/cursor.h"
#include "core/input/stamps.h"

namespace npvol {
namespace {

enum class Half : unsigned char { kNone, kMorning, kAfternoon };

Half take_half(Cursor& at) {
  Cursor ahead = at;
  ahead.skip(" ");
  const char letter = ahead.take("AaPp");
  ahead.skip(". ");
  if (letter == 0 || ahead.word() != "M") return Half::kNone;
  ahead.skip(". ");
  at = ahead;
  return letter == 'A' || letter == 'a' ? Half::kMorning : Half::kAfternoon;
}

// The hours ahead of UTC. CST and IST each name several zones, and are left out
// with their summer times.
double named_offset(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, double>, 20> kZones = {{
      {"Z", 0},    {"UTC", 0},  {"GMT", 0},  {"BST", 1},   {"CET", 1},
      {"CEST", 2}, {"MEZ", 1},  {"MESZ", 2}, {"EET", 2},   {"EEST", 3},
      {"EST", -5}, {"EDT", -4}, {"MST", -7}, {"MDT", -6},  {"PST", -8},
      {"PDT", -7}, {"JST", 9},  {"HKT", 8},  {"AEST", 10}, {"AEDT", 11},
  }};
  for (const auto& [known, hours] : kZones) {
    if (name == known) return 3600.0 * hours;
  }
  return kNaN;
}

// Reads to the end of the text, and says whether all of it was a zone.
bool take_zone(Cursor& at, double& offset) {
  at.skip(" ");
  const std::string name = at.word();
  if (name.size() > 4) return false;
  if (!name.empty()) offset = named_offset(name);
  at.skip(" ");
  if (const char sign = at.take("+-")) {
    const Cursor::Number hours = at.number(2);
    at.take(":");
    const Cursor::Number minutes = at.number(2);
    if (hours.digits == 0 || hours.value > 14 || minutes.digits == 1 ||
        minutes.value > 59)
      return false;
    offset = static_cast<double>((sign == '-' ? -60 : 60) *
                                 (60 * hours.value + minutes.value));
    at.skip(" (");
    at.word();
    at.skip(" )");
  }
  return at.done();
}

}  // namespace

Clock read_clock(std::string_view text) {
  Cursor at(text);
  at.skip(" ");
  Half half = take_half(at);
  Cursor::Number hours = at.number(2);
  const bool compact = at.at_digit();
  const auto next = [&] {
    return compact || at.take(":") != 0 ? at.number(2) : Cursor::Number();
  };
  const Cursor::Number minutes = next();
  const Cursor::Number seconds = next();
  double fraction = 0.0;
  if (seconds.digits == 2 && (at.take(".,:") != 0 || compact)) {
    const Cursor::Number digits = at.number();
    fraction =
        static_cast<double>(digits.value) / std::pow(10.0, digits.digits);
  }
  if (half == Half::kNone) half = take_half(at);
  Clock clock;
  const bool shaped =
      hours.digits > 0 && seconds.digits != 1 &&
      (minutes.digits == 2 || (minutes.digits == 0 && half != Half::kNone)) &&
      take_zone(at, clock.offset);
  if (half == Half::kMorning && hours.value == 12) hours.value = 0;
  if (half == Half::kAfternoon && hours.value < 12) hours.value += 12;
  clock.seconds =
      fraction + static_cast<double>(3600 * hours.value + 60 * minutes.value +
                                     seconds.value);
  const double latest = half == Half::kMorning ? 43200.0 : 86400.0;
  const bool valid =
      minutes.value < 60 && seconds.value <= 60 && clock.seconds <= latest;
  return shaped && valid ? clock : Clock();
}

}  // namespace npvol

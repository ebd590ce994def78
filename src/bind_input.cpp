#include <fstream>

#include "bind.h"
#include "core/base/calendar.h"
#include "core/input/records.h"
#include "core/input/stamps.h"
#include "core/input/suspects.h"

using npvol::Index;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

std::string_view text_at(const Rcpp::CharacterVector& text, Index i) {
  SEXP cell = STRING_ELT(text, i);
  return {CHAR(cell), static_cast<std::size_t>(LENGTH(cell))};
}

std::string_view text_of(const Rcpp::RawVector& bytes) {
  npvol::require_sizes(bytes.size() < std::numeric_limits<int>::max());
  return {reinterpret_cast<const char*>(bytes.begin()),
          static_cast<std::size_t>(bytes.size())};
}

double or_na(double value) { return std::isnan(value) ? NA_REAL : value; }

Rcpp::IntegerVector rows_of(std::vector<Index> places) {
  for (Index& place : places) ++place;
  return {places.begin(), places.end()};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_iso_days(const Rcpp::CharacterVector& text) {
  Rcpp::NumericVector days(Rcpp::no_init(text.size()));
  npvol::IsoDays read;
  const Index n = text.size();
  for (Index i = 0; i < n; ++i) days[i] = or_na(read(text_at(text, i)));
  return days;
}

// `order` and the result's `form` count the entries of their enumerations.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_read_stamps(const Rcpp::CharacterVector& text, int order,
                           int last_year) {
  const Index n = text.size();
  Rcpp::IntegerVector form(n);
  Rcpp::NumericVector day(n);
  Rcpp::NumericVector seconds(n);
  Rcpp::NumericVector offset(n);
  npvol::Stamp stamp;
  for (Index i = 0; i < n; ++i) {
    // A table of many assets repeats each date.
    if (i == 0 || STRING_ELT(text, i) != STRING_ELT(text, i - 1))
      stamp = npvol::read_stamp(
          text_at(text, i), static_cast<npvol::DateOrder>(order), last_year);
    form[i] = static_cast<int>(stamp.form);
    day[i] = or_na(stamp.day);
    seconds[i] = or_na(stamp.clock.seconds);
    offset[i] = or_na(stamp.clock.offset);
  }
  return Rcpp::List::create(Named("form") = form, Named("day") = day,
                            Named("seconds") = seconds,
                            Named("offset") = offset);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_read_clocks(const Rcpp::CharacterVector& text) {
  npvol::Vec seconds(text.size());
  npvol::Vec offset(text.size());
  for (Index i = 0; i < npvol::length(seconds); ++i) {
    const npvol::Clock clock = npvol::read_clock(text_at(text, i));
    seconds[i] = clock.seconds;
    offset[i] = clock.offset;
  }
  return Rcpp::List::create(Named("seconds") = to_r(seconds),
                            Named("offset") = to_r(offset));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_inspect_text(const Rcpp::RawVector& bytes) {
  const npvol::TextKind kind = npvol::inspect_text(text_of(bytes));
  return Rcpp::List::create(Named("utf8") = kind.utf8,
                            Named("untidy") = kind.untidy);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_find_records(const Rcpp::RawVector& bytes, char separator) {
  const npvol::Records records = npvol::find_records(text_of(bytes), separator);
  return Rcpp::List::create(
      Named("starts") = records.start, Named("lines") = records.line,
      Named("widths") = records.width, Named("end") = records.end,
      Named("unclosed") = records.unclosed);
}

// Writes a line and then a run of the bytes, which R would copy twice.
// [[Rcpp::export(rng = false)]]
bool cpp_write_records(const std::string& path, const std::string& line,
                       const Rcpp::RawVector& bytes, int from, int to) {
  npvol::require_sizes(from >= 0 && from <= to && to <= bytes.size());
  std::ofstream file(path, std::ios::binary);
  file << line << '\n' << text_of(bytes).substr(from, to - from) << std::flush;
  return file.good();
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_outsized_returns(const Rcpp::NumericVector& returns,
                                double least) {
  const npvol::Outsized found = npvol::outsized_returns(view(returns), least);
  return Rcpp::List::create(Named("rows") = rows_of(found.places),
                            Named("sizes") = to_r(found.sizes));
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_leaps_back(const Rcpp::NumericVector& price) {
  return rows_of(npvol::leaps_back(view(price)));
}

// The `count` days after these on which their market is open.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_trading_days(const Rcpp::NumericVector& days,
                                     int count) {
  npvol::require_sizes(days.size() > 0 && count >= 0 &&
                       npvol::are_days(view(days)));
  npvol::TradingDays market(view(days));
  npvol::Date date(days[days.size() - 1]);
  npvol::Vec later(count);
  for (double& day : later) {
    date = market.after(date);
    day = static_cast<double>(date.number);
  }
  return to_r(later);
}

// [[Rcpp::export(rng = false)]]
bool cpp_is_persistent(const Rcpp::NumericVector& values) {
  return npvol::is_persistent(view(values));
}

// [[Rcpp::export(rng = false)]]
bool cpp_is_misdated(const Rcpp::NumericVector& returns,
                     const Rcpp::NumericVector& price, bool reversed) {
  return npvol::is_misdated(view(returns), view(price), reversed);
}

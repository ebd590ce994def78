#include "bind_assets.h"
#include "core/portfolio/marks.h"
#include "core/portfolio/variance.h"

using npvol::Index;
using npvol::matrix_in;
using npvol::MatrixView;
using npvol::to_r;
using Rcpp::Named;

// `held` has the `places`, `seeds` and `spanning` of MarkInputs.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_marks(const Rcpp::List& data, const Rcpp::NumericVector& days,
                     const Rcpp::List& horizons, const Rcpp::List& held) {
  const auto returns = npvol::field<Rcpp::NumericMatrix>(data, "returns");
  const auto seeds = npvol::field<npvol::Vec>(held, "seeds");
  const auto spanning = npvol::field<npvol::Vec>(held, "spanning");
  const npvol::MarkInputs inputs = {
      npvol::view(returns),
      npvol::outlook_in(horizons, returns.nrow(), returns.ncol()),
      npvol::view_days(days, returns.nrow()),
      npvol::places_under(held["places"], returns.ncol()),
      seeds,
      spanning};
  npvol::require_sizes(seeds.size() == inputs.held.size() &&
                       spanning.size() == inputs.held.size());
  npvol::CorrelationFilter filter =
      npvol::filter_of(data, npvol::Matrix(returns.nrow(), returns.ncol()));
  const npvol::Marks marks =
      npvol::mark_holdings(inputs, filter, npvol::make_runtime());
  return Rcpp::List::create(
      Named("returns") = to_r(marks.returns),
      Named("kinds") = to_r(marks.kinds), Named("days") = to_r(marks.days),
      Named("since") = to_r(marks.since), Named("unseen") = to_r(marks.unseen),
      Named("missed") = to_r(marks.missed),
      Named("variances") = to_r(marks.variances));
}

// `book` has the fields of BookInputs. The `horizons` are of its holdings.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_book_variances(const Rcpp::List& data,
                              const Rcpp::NumericMatrix& closes,
                              const Rcpp::List& horizons,
                              const Rcpp::List& book) {
  const MatrixView order = npvol::view_closes(closes);
  npvol::BookInputs inputs;
  inputs.dates = npvol::places_under(book["dates"], order.rows());
  inputs.held = npvol::places_under(book["held"], order.cols());
  const Index count = npvol::length(inputs.held);
  inputs.present = matrix_in(book, "present", order);
  inputs.outlook = npvol::outlook_in(horizons, order.rows(), count);
  inputs.exposures =
      matrix_in(book, "exposures", npvol::length(inputs.dates), count);
  inputs.returns = matrix_in(book, "returns", inputs.exposures);
  inputs.missed = matrix_in(book, "missed", inputs.exposures);
  inputs.unseen = matrix_in(book, "unseen", inputs.exposures);
  inputs.learning = matrix_in(book, "learning", inputs.exposures);
  for (const Rcpp::List one : npvol::field<Rcpp::List>(book, "days"))
    inputs.days.push_back(matrix_in(one, "days", inputs.exposures));
  npvol::require_sizes(npvol::length(inputs.days) == horizons.size() + 1);
  npvol::CorrelationFilter filter = npvol::filter_of(data, order);
  const npvol::BookVariances found =
      npvol::book_variances(inputs, filter, npvol::make_runtime());
  return Rcpp::List::create(
      Named("plain") = to_r(found.plain), Named("full") = to_r(found.full),
      Named("booked") = to_r(found.booked),
      Named("growth") = to_r(found.growth), Named("usual") = to_r(found.usual),
      Named("added") = to_r(found.added), Named("past") = to_r(found.past),
      Named("untraded") = to_r(found.untraded));
}

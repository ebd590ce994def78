// Conversions for the window engine. A `model` is the list from a contract's
// core(), and a `series` that from core_series().
#ifndef NPVOL_BIND_WINDOW_H_
#define NPVOL_BIND_WINDOW_H_

#include "bind.h"
#include "core/window/engine.h"

namespace npvol {

// It views the list's numbers in place.
Series as_series(const Rcpp::List& series);

// All the rows of a series whose model works on the data's own scale.
inline Rows as_rows(const Rcpp::List& series) {
  const Series viewed = as_series(series);
  return {viewed.y,
          viewed.x.slice(0, viewed.y.size()),
          viewed.offset,
          viewed.shift,
          {},
          viewed.days};
}

inline Rcpp::List to_r(const Estimate& estimate) {
  return Rcpp::List::create(Rcpp::Named("theta") = to_r(estimate.theta),
                            Rcpp::Named("status") = to_r(estimate.status));
}

// What a model's settings must suit.
struct Extent {
  Index rows;  // Of the shortest window.
  Index covariates;
  bool has_offset;
};

inline Extent extent_of(const Rows& rows) {
  return {rows.size(), rows.x.cols(), !rows.offset.empty()};
}

ModelMaker additive_model(const Rcpp::List& model, Extent extent);
ModelMaker arfima_model(const Rcpp::List& model, Extent extent);
ModelMaker box_cox_model(const Rcpp::List& model, Extent extent);
ModelMaker calibrated_model(const Rcpp::List& model, Extent extent);
ModelMaker ewma_model(const Rcpp::List& model, Extent extent);
ModelMaker garch_model(const Rcpp::List& model, Extent extent);
ModelMaker har_model(const Rcpp::List& model, Extent extent);
ModelMaker jump_model(const Rcpp::List& model, Extent extent);
ModelMaker kernel_model(const Rcpp::List& model, Extent extent);
ModelMaker midas_model(const Rcpp::List& model, Extent extent);
ModelMaker nonneg_model(const Rcpp::List& model, Extent extent);
ModelMaker path_model(const Rcpp::List& model, Extent extent);
ModelMaker pretrained_model(const Rcpp::List& model, Extent extent);
ModelMaker realized_garch_model(const Rcpp::List& model, Extent extent);
ModelMaker semiarch_model(const Rcpp::List& model, Extent extent);
ModelMaker tilted_model(const Rcpp::List& model, Extent extent);
ModelMaker tvc_model(const Rcpp::List& model, Extent extent);

// The `ends` of the Blocks that a model is to forecast by, if it has any.
inline Steps block_ends(const Rcpp::List& model) {
  if (!model.containsElementNamed("ends")) return {};
  const Rcpp::IntegerVector ends = model["ends"];
  require_sizes(std::is_sorted(ends.begin(), ends.end()) &&
                (ends.size() == 0 || ends[0] > 0));
  return {ends.begin(), ends.end()};
}

}  // namespace npvol

#endif  // NPVOL_BIND_WINDOW_H_

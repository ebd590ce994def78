// Exact derivatives of the equations of parts.h in their parameters.
//
// The first derivatives of each equation run forward through the rows. The
// second derivatives are needed only in a sum over the rows, so one backward
// pass gives them: it finds how much the loss rises with each equation's value
// on each row, which is called its adjoint.
#ifndef NPVOL_CORE_MODELS_GARCH_SENSITIVITY_H_
#define NPVOL_CORE_MODELS_GARCH_SENSITIVITY_H_

#include "core/models/garch/equations.h"

namespace npvol {

// The derivatives of a function in each row's shock e and state s. An empty
// one is zero.
struct RowSlopes {
  Vec e, s, ee, es, ss;
};

class GarchSensitivity {
 public:
  GarchSensitivity(const GarchEquations& equations, Index rows);

  // `signals` must have been filtered with `theta`. `inverse_sd` has a value
  // for each row.
  void run_forward(Span theta, const Signals& signals, Span inverse_sd);

  // The derivative of an equation in a parameter; empty if it is zero.
  Span slope(Index equation, Index parameter) const {
    return parameter < first_[equation]
               ? Span()
               : slopes_[equation].col(parameter - first_[equation]);
  }

  // Adds a matrix A to `half`, where A + A' is the Hessian of a loss with these
  // row derivatives. It overwrites the second derivatives in `loss`.
  void add_hessian(Span theta, RowSlopes& loss, Matrix& half);

 private:
  // The derivative of equation `to` in equation `from` at some lag. `weights`
  // has a value for each row of `from`.
  struct Link {
    Index to;
    Index from;
    Index lag;
    Vec weights;
  };

  bool varies(Index equation) const { return slopes_[equation].cols() > 0; }
  bool is_inner(const Link& link) const {
    return equations_.stage(link.to) == equations_.stage(link.from);
  }
  // Calls visit(equation, slopes) for each equation that a signal depends on.
  // The slopes are empty where the signal is that equation itself.
  template <typename Visit>
  void visit_sources(Index signal, const Visit& visit) const;
  void differentiate_news(const Signals& signals, Span inverse_sd);
  void weigh_links(Span theta);
  void run_backward(const RowSlopes& loss);
  void add_products(Span weights, Index left, Index right, Matrix& half);

  const GarchEquations& equations_;
  Index rows_;
  std::array<Index, Signal::kEquations> first_;  // Parameter of column zero.
  std::array<Matrix, Signal::kEquations> slopes_;
  std::array<Vec, Signal::kEquations> adjoints_;
  std::array<RowSlopes, Signal::kOne - Signal::kEquations> news_;
  std::vector<Link> links_;  // In the order of `to`.
  Vec room_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_SENSITIVITY_H_

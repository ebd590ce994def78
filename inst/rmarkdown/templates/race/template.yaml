name: Volatility race
description: Fit volatility models with npvol, backtest them, and report which one forecasts best.
create_dir: false

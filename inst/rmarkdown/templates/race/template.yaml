name: Volatility race
description: Fit volatility models with npvol, backtest them, and say which wins.
create_dir: false

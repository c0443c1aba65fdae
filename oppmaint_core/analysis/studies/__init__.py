"""Studies of a type's advice, and the simulator behind them. Use them through `api`."""

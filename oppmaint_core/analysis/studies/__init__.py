"""Studies of a type's advice, and the simulator behind them. Use them through `api`.

Each study has a folder, in which `findings` words what the other modules calculate. `catalogue` lists them.
"""

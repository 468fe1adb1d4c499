"""Two arrays' readings as a meter that they share would log them."""

from tests.monitoring.signal_faults import FLOW, IN, OUT


def mixed(first, second):
    """The table with each array's loop, and under the plain names what their common pipes would read."""
    table, flows = second.copy(), [each[FLOW].clip(lower=1e-8) for each in (first, second)]
    table[FLOW] = sum(flows)
    for name in (IN, OUT):
        table[name] = (flows[0] * first[name] + flows[1] * second[name]) / table[FLOW]
    for key, each in (("a", first), ("b", second)):
        table[[f"{key}_{name}" for name in (FLOW, IN, OUT)]] = each[[FLOW, IN, OUT]]
        table[f"{key}_pump"] = (each[FLOW] > 0.05 * each[FLOW].max()).astype(float).where(each[FLOW].notna())
    return table

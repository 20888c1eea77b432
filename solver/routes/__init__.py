"""A route is a way to answer a request: a catalogue lookup, one run, or a search.

The estimates of cost are formulas and not timings, so a request takes the same route on every
machine. `computed.py` is imported only when it is needed, so that a lookup answers at once.
"""

from .choosing import best_routes, one_run, routes_by_degree, sure_degree, watched_route
from .route import Route

__all__ = ["Route", "best_routes", "one_run", "routes_by_degree", "sure_degree", "watched_route"]

"""What `panel serve viewer/app.py` runs for each visitor."""

from viewer.page.dashboard import open_dashboard

open_dashboard().servable(location=False)

"""The page itself: it joins a tab to a browser, through Panel."""

"""The exact solve: probing, the search by HiGHS, and the plan that is read from its answer."""

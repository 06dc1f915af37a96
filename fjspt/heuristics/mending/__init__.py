"""Small changes to a plan in force: fitting it to the news, and undoing the changes of a search that gain nothing."""

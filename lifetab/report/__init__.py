"""`lifetab report`: one offline HTML page made from the published database."""

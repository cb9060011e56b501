"""The flow diagram and the Sankey diagram."""

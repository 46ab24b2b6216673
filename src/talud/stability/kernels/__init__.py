"""The compiled part: free functions over the flat arrays that `layout` describes."""

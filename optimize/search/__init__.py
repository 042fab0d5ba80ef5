"""The search: it proposes rows of genes between 0 and 1, and is told their objectives and violation."""

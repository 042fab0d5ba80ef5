"""A whole vessel: from its specification to a closed design, afloat in each loading condition."""

"""From candidate links and their costs to the best choice, with a proof."""

"""Gas as meters and billing systems export it."""

"""What a schedule must satisfy: Eqs. (1)-(16), the two ways to sequence, and the shop's rules."""

"""All money: what parts cost, how prices develop, and the cash flows from which every figure follows."""

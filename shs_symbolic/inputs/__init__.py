"""What users type: numbers, expressions and names, checked and made exact."""

##parameters=below
found = []
for n in range(2, below):
    if all(n % p for p in found):
        found.append(n)
return found

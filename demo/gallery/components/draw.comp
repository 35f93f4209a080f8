<:compargs player:>
<:cache duration=5m:>
<p><:val `player`:> draws <b><:val `random.randint(1000, 9999)`:></b></p>

<:compargs site:><:* Walks every page, so visitors get the last count while the next is made. *:>
<:cache duration=10s:>
<:datacomp count census.pydcmp site=`site`:>
<:val `count['pages']`:> pages and <:val `count['words']`:> words, counted at <:val `DateTime().strftime('%H:%M:%S')`:> UTC
